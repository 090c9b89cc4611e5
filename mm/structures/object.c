#include "mm/structures/object.h"

#include "lib/format.h"
#include "mm/support/heap.h"

struct list all_objects = LIST_INIT(all_objects);

static struct object *create(const char *label, bool is_file, uint32_t size)
{
    struct object *object = heap_alloc(sizeof *object);
    if (!object)
        return NULL;
    *object = (struct object){.size = size, .references = 1, .is_file = is_file};
    format(object->label, sizeof object->label, "%s", label);
    list_push_back(&all_objects, &object->link);
    return object;
}

struct object *object_create_file(const char *label)
{
    return create(label, true, 0);
}

struct object *object_create_anonymous(uint32_t size)
{
    return create("[anon]", false, size);
}

void object_get(struct object *object)
{
    object->references++;
}

void object_put(struct object *object)
{
    if (--object->references > 0)
        return;
    sparse_for_each(vpage, struct vpage, &object->pages, 0, SPARSE_LIMIT)
        vpage_destroy(vpage);
    sparse_destroy(&object->pages);
    list_remove(&object->link);
    heap_free(object);
}

/* A file's page gets its block now, so that writing it back can never find the store full. */
enum fault_result object_make_page(struct object *object, uint32_t index, struct vpage **found)
{
    void **entry = sparse_make(&object->pages, index);
    if (entry && !*entry)
        *entry = vpage_create();
    if (!entry || !*entry)
        return FAULT_NO_MEMORY;
    struct vpage *vpage = *found = *entry;
    vpage->in_object = true;
    vpage->in_file = object->is_file;
    if (vpage_is_cut_off(vpage))
        vpage->block = backing_alloc(&file_store);
    return vpage_is_cut_off(vpage) ? FAULT_NO_ROOM : FAULT_SERVED;
}
