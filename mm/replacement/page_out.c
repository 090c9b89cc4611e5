#include "mm/replacement/page_out.h"

#include "mm/cleaning/sync.h"
#include "mm/replacement/replacement.h"

void page_out(struct vpage *vpage)
{
    struct frame *frame = vpage->frame;
    if (frame && frame->state == FRAME_ACTIVE && !pool_traits(frame->pool)->exact)
        replacement_evict(frame);
}

void page_out_finish(struct vpage *vpage)
{
    if (vpage->frame && vpage->frame->state == FRAME_LEAVING)
        cleaning_wait_for_write(vpage);
    if (vpage->frame && vpage->frame->state == FRAME_POOLED) {
        frame_withdraw(vpage->frame);
        frame_free(vpage_detach(vpage));
    }
}
