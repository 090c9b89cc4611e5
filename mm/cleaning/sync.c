#include "mm/cleaning/sync.h"

#include "mm/cleaning/cleaning.h"
#include "mm/structures/bits.h"

/*
 * A policy asks for this. Its m bit is cleared in any case, but if the queue is long already, the
 * write is put off until eviction. A sweep of the hand could otherwise queue all of memory, and by
 * the time that was written most of it would be dirty again.
 */
void page_clean(struct page *page)
{
    struct frame *frame = frame_of(page);
    bits_take_all_dirty(frame);
    frame->modified = false;
    bool put_off = writes_pending >= high_watermark && !pool_traits(frame->pool)->exact;
    if (frame->dirty && frame->request.io == IO_NONE && !put_off &&
        cleaning_reserve_block(frame->vpage))
        cleaning_start_write(frame);
}

void cleaning_wait_for_write(struct vpage *vpage)
{
    assert_may_sleep();
    vpage_hold(vpage);
    while (vpage->frame && vpage->frame->request.io == IO_WRITE) {
        device_hurry(vpage_backing(vpage)->device, &vpage->frame->request);
        hook_sleep(vpage);
    }
    vpage_release(vpage);
}

void cleaning_sync(struct vpage *vpage)
{
    cleaning_wait_for_write(vpage);
    struct frame *frame = vpage->frame;
    if (!frame_is_resident(frame))
        return;
    bits_take_all_dirty(frame);
    if (frame->dirty) {
        frame->modified = false;
        cleaning_start_write(frame);
        cleaning_wait_for_write(vpage);
    }
}
