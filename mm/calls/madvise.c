#include "mm/calls/madvise.h"

#include "mm/calls/slice.h"
#include "mm/cleaning/cleaning.h"
#include "mm/replacement/replacement.h"
#include "mm/structures/mapping.h"

static void for_each_page(struct space *space, vaddr_t start, vaddr_t end,
                          void (*act)(struct vpage *))
{
    for_each_slice(from, to, start, end) {
        space_for_each_mapping(mapping, space, from, to)
            if (mapping->vpage->frame && !mapping->vpage->frame->exact)
                act(mapping->vpage);
        hook_pause();
    }
}

static void make_cold(struct vpage *vpage)
{
    if (vpage->frame->state != FRAME_ACTIVE)
        return;
    page_clear_referenced(&vpage->frame->page);
    vpage->frame->used = false;
}

static void evict(struct vpage *vpage)
{
    if (vpage->frame->state == FRAME_ACTIVE)
        replacement_evict(vpage->frame);
}

static void free_evicted_frame(struct vpage *vpage)
{
    if (vpage->frame->state == FRAME_LEAVING)
        cleaning_wait_for_write(vpage);
    if (vpage->frame && vpage->frame->state == FRAME_POOLED) {
        frame_withdraw(vpage->frame);
        frame_free(vpage_detach(vpage));
    }
}

void madvise_cold(struct space *space, vaddr_t start, vaddr_t end)
{
    for_each_page(space, start, end, make_cold);
}

void madvise_page_out(struct space *space, vaddr_t start, vaddr_t end)
{
    for_each_page(space, start, end, evict);
    for_each_page(space, start, end, free_evicted_frame);
}
