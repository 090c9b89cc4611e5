#include "mm/calls/file_io.h"

#include "lib/string.h"
#include "mm/cleaning/sync.h"
#include "mm/fetch/fetch.h"
#include "mm/fetch/prefetch.h"
#include "mm/load_control/load_control.h"
#include "mm/replacement/page_out.h"
#include "mm/replacement/reclaim.h"
#include "mm/structures/bits.h"

bool file_io_preload(struct object *file, const void *data, uint32_t size)
{
    for (uint32_t offset = 0; offset < size; offset += PAGE_SIZE) {
        struct vpage *vpage;
        if (object_make_page(file, offset / PAGE_SIZE, &vpage) != FAULT_SERVED)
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
    struct fault fault = {.space = space, .address = NO_ADDRESS};
    struct vpage *vpage = object_find(file, index);
    if (!vpage->frame) {
        struct frame *frame = reclaim_frame(&fault);
        if (!frame) {
            hook_out_of_memory(SHORT_OF_PAGES);
            return hook_killed() ? FAULT_NO_FRAME : FAULT_RETRY;
        }
        fetch_start(&fault, vpage, frame);
        prefetch_in_file(&fault, file, index);
    }
    enum fault_result result = fetch_finish(&fault, vpage);
    if (fault.waited)
        load_control_note_paging(&fault);
    return result;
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
    if (access == ACCESS_WRITE)
        object_note_write(frame->vpage);
    frame_note_use(frame, access);
    return (char *)frame_data(frame) + offset % PAGE_SIZE;
}

int file_io_read(struct object *file, struct space *space, uint32_t offset, void *to, size_t size)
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
        result = object_make_page(file, index, &vpage);
        if (result == FAULT_SERVED)
            result = bring_in(file, space, index);
    } while (result == FAULT_RETRY);
    return result == FAULT_SERVED ? 0 : error_for(result);
}

int file_io_write(struct object *file, struct space *space, uint32_t offset, const void *from,
                  size_t size)
{
    if (offset >= FILE_MAX_SIZE)
        return -EFBIG;
    int error = bring_in_to_write(file, space, offset / PAGE_SIZE);
    if (error)
        return error;
    size = MIN(MIN(size, FILE_MAX_SIZE - offset), PAGE_SIZE - offset % PAGE_SIZE);
    memcpy(touch(file, offset, ACCESS_WRITE), from, size);
    file->size = MAX(file->size, offset + size);
    return (int)size;
}

int file_io_resize(struct object *file, struct space *space, uint32_t size)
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
    file_io_discard(file, DIV_ROUND_UP(size, PAGE_SIZE), SPARSE_LIMIT);
    return 0;
}

/* The pages stay, empty, since mappings and sleepers may point to them. */
void file_io_discard(struct object *object, uint32_t first_page, uint32_t end_page)
{
    sparse_for_each(vpage, struct vpage, &object->pages, first_page, end_page) {
        if (vpage->frame)
            bits_unmap_all(vpage->frame);
        vpage_discard(vpage);
    }
}

void file_io_read_ahead(struct object *file, struct space *space, uint32_t first_page,
                        uint32_t end_page)
{
    for (uint32_t index = first_page; index < end_page && hook_pause(); index++)
        if (!is_hole(object_find(file, index)))
            bring_in(file, space, index);
}

void file_io_page_out(struct object *file, uint32_t first_page, uint32_t end_page)
{
    sparse_for_each(vpage, struct vpage, &file->pages, first_page, end_page) {
        if (list_empty(&vpage->mappings)) {
            page_out(vpage);
            page_out_finish(vpage);
        }
        if (!hook_pause())
            return;
    }
}

/* Takes the page off its file's list until the next write, unless one has come already. */
static void forget_if_clean(struct file_page *page)
{
    struct frame *frame = page->vpage.frame;
    if (frame)
        bits_write_protect_all(frame);
    if (!frame || (!frame->dirty && frame->request.io != IO_WRITE))
        list_remove(&page->link);
}

/* Pages that join the list meanwhile are left for the next time, or this might never end. */
static void sync_listed_pages(struct object *file)
{
    const struct list *last = file->unsynced.prev;
    list_for_each_safe(page, &file->unsynced, struct file_page, link) {
        cleaning_sync(&page->vpage);
        forget_if_clean(page);
        if (&page->link == last || !hook_pause())
            return;
    }
}

void file_io_sync(struct object *file)
{
    /* One process at a time, since each takes pages off the list that the other is walking. */
    while (file->syncing && !hook_killed())
        hook_sleep(&file->syncing);
    if (hook_killed())
        return;
    file->syncing = true;
    sync_listed_pages(file);
    file->syncing = false;
    hook_wake_all(&file->syncing);
}

void file_io_sync_range(struct object *file, uint32_t first_page, uint32_t end_page)
{
    sparse_for_each(vpage, struct vpage, &file->pages, first_page, end_page) {
        cleaning_sync(vpage);
        if (!hook_pause())
            return;
    }
}
