#include "mm/structures/object.h"

#include "arch/x86/physical.h"
#include "lib/format.h"
#include "lib/string.h"
#include "mm/support/heap.h"

#define KEPT_FROM_FILES (512 * KIB) /* a few times what it takes to start a small program */

struct list all_objects = LIST_INIT(all_objects);

bool files_may_take(size_t bytes)
{
    return kernel_room() >= KEPT_FROM_FILES + bytes;
}

static struct object *create(const char *label, struct object model)
{
    struct object *object = heap_alloc(sizeof *object);
    if (!object)
        return NULL;
    *object = model;
    object->references = 1;
    list_init(&object->unsynced);
    format(object->label, sizeof object->label, "%s", label);
    list_push_back(&all_objects, &object->link);
    return object;
}

struct object *object_create_file(const char *label)
{
    return create(label, (struct object){.is_file = true});
}

struct object *object_create_anonymous(uint32_t size)
{
    return create("[anon]", (struct object){.size = size});
}

void object_get(struct object *object)
{
    object->references++;
}

void object_destroy_pages(struct object *object, uint32_t from, uint32_t to)
{
    sparse_for_each(vpage, struct vpage, &object->pages, from, to) {
        if (vpage->in_file)
            list_remove(&file_page_of(vpage)->link);
        vpage_destroy(vpage);
    }
    sparse_clear(&object->pages, from, to);
}

void object_put(struct object *object)
{
    if (--object->references > 0)
        return;
    object_destroy_pages(object, 0, SPARSE_LIMIT);
    sparse_destroy(&object->pages);
    list_remove(&object->link);
    heap_free(object);
}

static struct vpage *create_file_page(struct object *file)
{
    struct file_page *page = heap_alloc(sizeof *page);
    if (!page)
        return NULL;
    vpage_init(&page->vpage);
    page->vpage.in_file = true;
    page->file = file;
    list_init(&page->link);
    return &page->vpage;
}

/* A file's page gets its block now, so that writing it back can never find the store full. */
enum fault_result object_make_page(struct object *object, uint32_t index, struct vpage **found)
{
    if (object->is_file && !object_find(object, index) && !files_may_take(sizeof(struct file_page)))
        return FAULT_NO_ROOM;
    void **entry = sparse_make(&object->pages, index);
    if (entry && !*entry)
        *entry = object->is_file ? create_file_page(object) : vpage_create();
    if (!entry || !*entry)
        return FAULT_NO_MEMORY;
    struct vpage *vpage = *found = *entry;
    vpage->in_object = true;
    if (vpage_is_cut_off(vpage))
        vpage->block = backing_alloc(&file_store);
    return vpage_is_cut_off(vpage) ? FAULT_NO_ROOM : FAULT_SERVED;
}

void object_clear_past_end(struct vpage *vpage)
{
    const struct object *file = file_page_of(vpage)->file;
    uint32_t used = file->size % PAGE_SIZE;
    if (used && object_find(file, file->size / PAGE_SIZE) == vpage)
        memset((char *)frame_data(vpage->frame) + used, 0, PAGE_SIZE - used);
}

void object_note_write(struct vpage *vpage)
{
    struct file_page *page = file_page_of(vpage);
    page->file->written = true;
    if (list_empty(&page->link))
        list_push_back(&page->file->unsynced, &page->link);
}
