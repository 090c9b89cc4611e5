#include "mm/cleaning/cleaning.h"

#include "mm/allocation/pools.h"
#include "mm/structures/bits.h"
#include "mm/structures/object.h"

bool cleaning_reserve_block(struct vpage *vpage)
{
    if (vpage->block == NO_BLOCK)
        vpage->block = backing_alloc(&swap_area);
    return vpage->block != NO_BLOCK;
}

bool cleaning_is_stuck(void)
{
    return frames_in_state[FRAME_STUCK] > 0 && backing_is_full(&swap_area);
}

/* A write has failed. The frame holds the only good copy, so it stays; the slot is given up. */
static void keep_after_failure(struct frame *frame)
{
    frame->dirty = true;
    frame->vpage->stored = false;
    frame->vpage->block = NO_BLOCK;
    swap_area.bad++;
    if (frame->state == FRAME_LEAVING)
        pools_admit(frame);
    frame_notify();
}

/* The device has ended a write. Meanwhile the page may have been rescued, and written to again. */
static void cleaning_done(struct request *request, bool ok)
{
    struct frame *frame = frame_of_request(request);
    struct vpage *vpage = frame->vpage;
    vpage_wake_holders(vpage);
    if (!ok) {
        keep_after_failure(frame);
        return;
    }
    vpage->stored = true;
    if (vpage->in_file)
        vm_stats.file_writes++;
    else
        vm_stats.swap_outs++;
    if (frame->state == FRAME_LEAVING)
        cleaning_send_off(frame);
}

/* Queues a write. The dirty bits have been taken from the entries, and the page has a block. */
static void start_write(struct frame *frame)
{
    frame->dirty = false;
    if (frame->vpage->in_file)
        object_clear_past_end(frame->vpage);
    observe(PAGE_WRITTEN, frame);
    vpage_start_io(frame->vpage, IO_WRITE, cleaning_done);
}

void cleaning_send_off(struct frame *frame)
{
    frame_set_state(frame, FRAME_LEAVING);
    if (frame->request.io != IO_NONE)
        return; /* cleaning_done comes back here */
    if (frame->dirty)
        start_write(frame);
    else if (vm_settings.daemon && vm_settings.scope == SCOPE_GLOBAL && !frame->exact)
        frame_enter_free_pool(frame);
    else
        frame_free(vpage_detach(frame->vpage));
}

/* The page is not held, and may cease to exist meanwhile. */
void cleaning_wait_until_gone(struct frame *frame)
{
    const struct vpage *vpage = frame->vpage;
    while (frame->state == FRAME_LEAVING && frame->vpage == vpage)
        device_wait_for_write(vpage_backing(vpage)->device, &frame->request);
}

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
    bool put_off = writes_pending >= high_watermark && !frame->exact;
    if (frame->dirty && frame->request.io == IO_NONE && !put_off &&
        cleaning_reserve_block(frame->vpage))
        start_write(frame);
}

void cleaning_wait_for_write(struct vpage *vpage)
{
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
        start_write(frame);
        cleaning_wait_for_write(vpage);
    }
}
