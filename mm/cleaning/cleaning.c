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
static void cleaning_done(struct request *request, enum io_outcome outcome)
{
    struct frame *frame = frame_of_request(request);
    struct vpage *vpage = frame->vpage;
    vpage_wake_holders(vpage);
    if (outcome == IO_FAILED) {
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

void cleaning_start_write(struct frame *frame)
{
    assert_that(frame->dirty, "a clean page needs no write");
    frame->dirty = false;
    if (frame->vpage->in_file)
        object_clear_past_end(frame->vpage);
    observe(PAGE_WRITTEN, frame);
    vpage_start_io(frame->vpage, IO_WRITE, cleaning_done);
}

void cleaning_send_off(struct frame *frame)
{
    assert_that(!frame->pool, "the victim must leave its pool first");
    check_that(!bits_peek(frame), "the victim must be unmapped first");
    frame_set_state(frame, FRAME_LEAVING);
    if (frame->request.io != IO_NONE)
        return; /* cleaning_done comes back here */
    if (frame->dirty)
        cleaning_start_write(frame);
    else if (vm_settings.daemon && !frame->under_quota)
        frame_enter_free_pool(frame);
    else
        frame_free(vpage_detach(frame->vpage));
}

void cleaning_note_wait(struct fault *fault)
{
    vm_stats.write_waits += !fault->waited_for_write;
    fault->waited = fault->waited_for_write = true;
}
