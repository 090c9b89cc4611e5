/*
 * An object: a row of pages that exists apart from any mapping of them. It is the contents of a
 * file, or a piece of shared anonymous memory. Mappings, read and write all reach the same
 * virtual pages, so they see the same bytes.
 */
#pragma once

#include "mm/structures/space.h"
#include "mm/structures/vpage.h"

#define OBJECT_MAX_SIZE 0x7fffffffu /* for files: their offsets are signed 32-bit numbers */

struct object {
    struct list link;    /* in all_objects */
    struct sparse pages; /* struct vpage; a hole, which reads as zeros, has none */
    uint32_t size;       /* in bytes */
    uint32_t references;
    bool is_file;
    char label[32];
};

extern struct list all_objects;

/* An empty file, or `size` bytes of shared zeros; or NULL. The caller holds one reference. */
struct object *object_create_file(const char *label);
struct object *object_create_anonymous(uint32_t size);
void object_get(struct object *object);
void object_put(struct object *object);

static inline struct vpage *object_find(const struct object *object, uint32_t index)
{
    return index < SPARSE_LIMIT ? sparse_get(&object->pages, index) : NULL;
}

/* Finds a page for a mapping, making it if it is a hole. */
enum fault_result object_page(struct object *object, uint32_t index, struct vpage **found);

/* At boot: puts an empty file's contents straight on the ramdisk. False if there is no room. */
bool object_preload(struct object *file, const void *data, uint32_t size);

/*
 * File I/O for the process that owns `space`, with a buffer in the kernel. These may sleep. They
 * return a count of bytes, which stops at the end of a page, or a negative error.
 */
int object_read(struct object *file, struct space *space, uint32_t offset, void *to, size_t size);
int object_write(struct object *file, struct space *space, uint32_t offset, const void *from,
                 size_t size);
/* These may sleep too. */
int object_resize(struct object *file, struct space *space, uint32_t size);
void object_sync(struct object *file, uint32_t first_page, uint32_t end_page);
