#include "mm/cleaning/cleaning.h"

#include "mm/observers/events.h"
#include "mm/observers/replay.h"
#include "mm/replacement/daemon.h"
#include "mm/replacement/reclaim.h"
#include "mm/replacement/replacement.h"
#include "mm/structures/bits.h"
#include "mm/swap/device.h"
#include "mm/upcalls.h"

bool cleaning_reserve_block(struct vpage *vpage)
{
    if (vpage->block == NO_BLOCK)
        vpage->block = backing_alloc(&swap_area);
    return vpage->block != NO_BLOCK;
}

/* The dirty bits have been taken from the page tables, and the page has a block. */
static void start_write(struct frame *frame)
{
    frame->dirty = false;
    if (frame->in_private_pool)
        replay_count_event(frame, REPLAY_WRITTEN);
    event_about_page(EVENT_CLEANING, frame);
    device_submit(frame, IO_WRITE);
}

/*
 * The policy's m bit is cleared in any case. The write itself is put off until eviction if the
 * queue is long already: a sweep of the hand could otherwise queue all of memory, and by the time
 * that was written most of it would be dirty again.
 */
void page_clean(struct page *page)
{
    struct frame *frame = frame_of(page);
    bits_take_all_dirty(frame);
    frame->modified = false;
    bool queue_is_long = writes_pending >= high_watermark && !frame->in_private_pool;
    if (frame->dirty && frame->io == IO_NONE && !queue_is_long &&
        cleaning_reserve_block(frame->vpage))
        start_write(frame);
}

void cleaning_send_off(struct frame *frame)
{
    frame_set_state(frame, FRAME_LEAVING);
    if (frame->io != IO_NONE)
        return; /* cleaning_done comes back here */
    if (frame->dirty)
        start_write(frame);
    else
        frame_retire(frame);
}

static void wait_for_write(struct vpage *vpage)
{
    vpage_hold(vpage);
    while (vpage->frame && vpage->frame->io == IO_WRITE) {
        device_hurry(vpage->frame);
        hook_sleep(vpage);
    }
    vpage_release(vpage);
}

void cleaning_sync(struct vpage *vpage)
{
    wait_for_write(vpage);
    struct frame *frame = vpage->frame;
    if (!frame_is_resident(frame))
        return;
    bits_take_all_dirty(frame);
    if (frame->dirty) {
        frame->modified = false;
        start_write(frame);
        wait_for_write(vpage);
    }
}

/* The frame holds the only good copy, so it stays; the slot is never used again. */
static void keep_after_failure(struct frame *frame)
{
    frame->dirty = true;
    frame->vpage->stored = false;
    frame->vpage->block = NO_BLOCK;
    swap_area.bad++;
    if (frame->state == FRAME_LEAVING)
        replacement_admit_for_mapper(frame);
    reclaim_notify();
}

void cleaning_done(struct frame *frame, bool ok)
{
    struct vpage *vpage = frame->vpage;
    if (vpage->holds)
        hook_wake_all(vpage);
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
