/* A program's advice on which of its pages should go. */
#include "mm/calls/file_io.h"
#include "mm/calls/memory.h"
#include "mm/calls/peak.h"
#include "mm/calls/slice.h"
#include "mm/replacement/page_out.h"

static int for_each_page(struct space *space, vaddr_t start, vaddr_t end,
                         void (*act)(struct vpage *))
{
    if (mlock_any(space, start, end))
        return -EINVAL;
    for_each_slice(from, to, start, end) {
        space_for_each_mapping(mapping, space, from, to)
            act(mapping->vpage);
        hook_pause();
    }
    return 0;
}

static void make_cold(struct vpage *vpage)
{
    struct frame *frame = vpage->frame;
    if (!frame || frame->state != FRAME_ACTIVE || pool_traits(frame->pool)->exact)
        return;
    page_clear_referenced(&frame->page);
    frame->used = false;
}

int madvise_cold(struct space *space, vaddr_t start, vaddr_t end)
{
    return for_each_page(space, start, end, make_cold);
}

int madvise_page_out(struct space *space, vaddr_t start, vaddr_t end)
{
    peak_note_giving_up(space, start, end);
    int error = for_each_page(space, start, end, page_out);
    return error ? error : for_each_page(space, start, end, page_out_finish);
}

int madvise_remove(struct space *space, vaddr_t start, vaddr_t end)
{
    for_each_region_in(region, space, start, end) {
        if (!region->object || region->lock != UNLOCKED)
            return -EINVAL;
        if (!region->shared || region->never_writable)
            return -EACCES;
        file_io_discard(region->object, region_page(region, MAX(start, region->start)),
                        region_page(region, MIN(end, region->end)));
    }
    return 0;
}
