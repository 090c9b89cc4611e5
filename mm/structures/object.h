/*
 * An object: a row of pages that exists apart from any mapping of them. It is the contents of a
 * file, or a piece of shared anonymous memory. Mappings, read and write all reach the same
 * virtual pages, so they see the same bytes.
 */
#pragma once

#include "mm/structures/vpage.h"
#include "mm/support/sparse.h"

struct object {
    struct list link;    /* in all_objects */
    struct sparse pages; /* struct vpage; a hole, which reads as zeros, has none */
    uint32_t size;       /* in bytes */
    uint32_t references;
    uint32_t holdings; /* observers/holdings.c */
    uint8_t advice;    /* the ADVICE_ bits of the read that is under way */
    bool is_file;
    bool written;         /* object_note_write has come since the kernel last cleared this */
    bool syncing;         /* a process is in fsync */
    struct list unsynced; /* the pages that may be dirty, so that fsync need look at no others */
    char label[32];
    void *owner; /* the kernel's record of the file, while it has one */
};

/* Every vpage with in_file set is the start of one of these. */
struct file_page {
    struct vpage vpage;
    struct object *file;
    struct list link; /* in file->unsynced, or in no list */
};

static inline struct file_page *file_page_of(struct vpage *vpage)
{
    return CONTAINER_OF(vpage, struct file_page, vpage);
}

extern struct list all_objects;

/*
 * A file outlives the process that made it, so no kill can end a shortage that files have caused.
 * They may therefore not take the last of the kernel's memory, which `rm` will need.
 */
bool files_may_take(size_t bytes);

/* An empty file, or `size` bytes of shared zeros; or NULL. The caller holds one reference. */
struct object *object_create_file(const char *label);
struct object *object_create_anonymous(uint32_t size);
void object_get(struct object *object);
void object_put(struct object *object);

static inline struct vpage *object_find(const struct object *object, uint32_t index)
{
    return index < SPARSE_LIMIT ? sparse_get(&object->pages, index) : NULL;
}

/* Finds a page, making it if it is a hole. */
enum fault_result object_make_page(struct object *object, uint32_t index, struct vpage **found);
/* Nothing may lead to the pages in [from, to) any more. */
void object_destroy_pages(struct object *object, uint32_t from, uint32_t to);
/* Comes before a file's page is written back: what a mapping put past the file's end is lost. */
void object_clear_past_end(struct vpage *vpage);
/* Comes before a file's page is written to, or is mapped so that it can be. */
void object_note_write(struct vpage *vpage);
