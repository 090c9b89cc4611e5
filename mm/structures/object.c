#include "mm/structures/object.h"

#include "lib/format.h"
#include "lib/string.h"
#include "mm/cleaning/cleaning.h"
#include "mm/fetch/fetch.h"
#include "mm/replacement/reclaim.h"
#include "mm/structures/bits.h"
#include "mm/support/heap.h"
#include "mm/support/settings.h"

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
static enum fault_result make_page(struct object *object, uint32_t index, struct vpage **found)
{
    void **entry = sparse_make(&object->pages, index);
    if (!entry || (!*entry && !(*entry = vpage_create())))
        return FAULT_NO_MEMORY;
    struct vpage *vpage = *found = *entry;
    vpage->in_object = true;
    vpage->in_file = object->is_file;
    if (vpage_is_cut_off(vpage))
        vpage->block = backing_alloc(&file_store);
    return vpage_is_cut_off(vpage) ? FAULT_NO_ROOM : FAULT_SERVED;
}

enum fault_result object_page(struct object *object, uint32_t index, struct vpage **found)
{
    if (index >= DIV_ROUND_UP(object->size, PAGE_SIZE))
        return FAULT_PAST_END;
    return make_page(object, index, found);
}

bool object_preload(struct object *file, const void *data, uint32_t size)
{
    for (uint32_t offset = 0; offset < size; offset += PAGE_SIZE) {
        struct vpage *vpage;
        if (make_page(file, offset / PAGE_SIZE, &vpage) != FAULT_SERVED)
            return false;
        char *block = mmu_window((file_store.first + vpage->block) * PAGE_SIZE);
        size_t count = MIN(size - offset, PAGE_SIZE);
        memcpy(block, (const char *)data + offset, count);
        memset(block + count, 0, PAGE_SIZE - count);
        vpage->stored = true;
    }
    file->size = size;
    return true;
}

/* Steps 3 to 5 of page_fault, for a page that the kernel itself wants. */
static enum fault_result bring_in(struct object *file, struct space *space, uint32_t index)
{
    struct vpage *vpage = object_find(file, index);
    if (!vpage->frame) {
        struct frame *frame = reclaim_frame(space, NO_ADDRESS);
        if (!frame)
            return FAULT_NO_MEMORY;
        fetch_start(space, NO_ADDRESS, vpage, frame);
        if (vm_settings.prefetch && vpage->stored)
            fetch_ahead_in_file(space, file, index);
    }
    return fetch_finish(space, NO_ADDRESS, vpage);
}

static int error_for(enum fault_result result)
{
    return result == FAULT_NO_ROOM ? -ENOSPC : result == FAULT_IO_ERROR ? -EIO : -ENOMEM;
}

static bool is_hole(const struct vpage *vpage)
{
    return !vpage || (!vpage->frame && !vpage->stored);
}

/* The bytes at `offset`, whose page is resident, noting the access as the MMU would have. */
static char *touch(struct object *file, uint32_t offset, enum access access)
{
    struct frame *frame = object_find(file, offset / PAGE_SIZE)->frame;
    bits_note(frame, access);
    return (char *)frame_data(frame) + offset % PAGE_SIZE;
}

int object_read(struct object *file, struct space *space, uint32_t offset, void *to, size_t size)
{
    uint32_t index = offset / PAGE_SIZE;
    enum fault_result result = FAULT_RETRY;
    while (result == FAULT_RETRY && offset < file->size && !is_hole(object_find(file, index)))
        result = bring_in(file, space, index);
    if (result != FAULT_SERVED && result != FAULT_RETRY)
        return error_for(result);
    if (offset >= file->size)
        return 0;

    size = MIN(MIN(size, file->size - offset), PAGE_SIZE - offset % PAGE_SIZE);
    if (result == FAULT_SERVED)
        memcpy(to, touch(file, offset, ACCESS_READ), size);
    else
        memset(to, 0, size);
    return (int)size;
}

static int bring_in_to_write(struct object *file, struct space *space, uint32_t index)
{
    enum fault_result result;
    do {
        struct vpage *vpage;
        result = make_page(file, index, &vpage);
        if (result == FAULT_SERVED)
            result = bring_in(file, space, index);
    } while (result == FAULT_RETRY);
    return result == FAULT_SERVED ? 0 : error_for(result);
}

int object_write(struct object *file, struct space *space, uint32_t offset, const void *from,
                 size_t size)
{
    if (offset >= OBJECT_MAX_SIZE)
        return -EFBIG;
    int error = bring_in_to_write(file, space, offset / PAGE_SIZE);
    if (error)
        return error;
    size = MIN(MIN(size, OBJECT_MAX_SIZE - offset), PAGE_SIZE - offset % PAGE_SIZE);
    memcpy(touch(file, offset, ACCESS_WRITE), from, size);
    file->size = MAX(file->size, offset + size);
    return (int)size;
}

int object_resize(struct object *file, struct space *space, uint32_t size)
{
    /* Past the end, the last page must hold zeros, in case the file grows. */
    uint32_t edge = MIN(size, file->size);
    if (size != file->size && edge % PAGE_SIZE && !is_hole(object_find(file, edge / PAGE_SIZE))) {
        int error = bring_in_to_write(file, space, edge / PAGE_SIZE);
        if (error)
            return error;
        memset(touch(file, edge, ACCESS_WRITE), 0, PAGE_SIZE - edge % PAGE_SIZE);
    }
    file->size = size;

    /* The pages that are cut off stay, empty, since mappings and sleepers may point to them. */
    sparse_for_each(vpage, struct vpage, &file->pages, DIV_ROUND_UP(size, PAGE_SIZE),
                    SPARSE_LIMIT) {
        if (vpage->frame)
            bits_unmap_all(vpage->frame);
        vpage_discard(vpage);
    }
    return 0;
}

void object_sync(struct object *file, uint32_t first_page, uint32_t end_page)
{
    sparse_for_each(vpage, struct vpage, &file->pages, first_page, end_page)
        cleaning_sync(vpage);
}
