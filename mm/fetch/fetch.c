#include "mm/fetch/fetch.h"

#include "arch/x86/cpu.h"
#include "mm/allocation/pools.h"
#include "mm/cleaning/cleaning.h"
#include "mm/replacement/rescue.h"
#include "mm/structures/mapping.h"

static enum page_source source_of(const struct vpage *vpage)
{
    return vpage->in_file ? SOURCE_FILE : SOURCE_SWAP;
}

/* Queues the read of a stored page into the frame that it has been given. */
static void start_read(struct fault *fault, struct vpage *vpage)
{
    /* The page will join the pool of its first mapping, which should be the faulting process's. */
    if (fault->mapping)
        mapping_put_first(fault->mapping);
    fault->source = source_of(vpage);
    vpage->unreadable = false;
    vpage_start_io(vpage, IO_READ, fetch_done);
}

/* For a page that is stored nowhere. It is resident afterwards. */
static void fill_with_zeros(struct fault *fault, struct frame *frame)
{
    cpu_fill_page(frame_data(frame), 0);
    vm_stats.zero_fills++;
    fault->source = SOURCE_ZEROS;
    pools_admit_for(frame, fault);
}

void fetch_start(struct fault *fault, struct vpage *vpage, struct frame *frame)
{
    assert_that(frame->state == FRAME_READING, "the frame must be one from reclaim_frame");
    if (vpage->frame || vpage_is_cut_off(vpage)) {
        /* While we waited for the frame, another process fetched the page or truncated its file. */
        frame_free(frame);
        return;
    }
    vpage_attach(vpage, frame);
    if (vpage->stored)
        start_read(fault, vpage);
    else
        fill_with_zeros(fault, frame);
}

static bool is_being_read(const struct vpage *vpage)
{
    return vpage->frame && vpage->frame->state == FRAME_READING;
}

/* Returns when the page is no longer being read, whoever began that. May sleep. */
static void wait_for_read(struct fault *fault, struct vpage *vpage)
{
    fault->source = source_of(vpage);
    fault->waited = true;
    vpage_hold(vpage);
    while (is_being_read(vpage))
        hook_sleep(vpage);
    vpage_release(vpage);
}

enum fault_result fetch_finish(struct fault *fault, struct vpage *vpage)
{
    assert_may_sleep();
    if (is_being_read(vpage))
        wait_for_read(fault, vpage);
    if (!vpage->frame)
        return vpage->unreadable ? FAULT_IO_ERROR : FAULT_RETRY;
    if (!frame_is_resident(vpage->frame)) /* it was evicted, but its frame is not yet reused */
        return rescue_frame(fault, vpage->frame);
    return FAULT_SERVED;
}

void fetch_done(struct request *request, enum io_outcome outcome)
{
    struct frame *frame = frame_of_request(request);
    struct vpage *vpage = frame->vpage;
    vpage_wake_holders(vpage);
    if (outcome == IO_FAILED) {
        vpage->unreadable = true;
        frame_free(vpage_detach(vpage));
        return;
    }

    if (vpage->in_file) {
        vm_stats.file_reads++;
    } else {
        vm_stats.swap_ins++;
        /* A page keeps its slot, to save a write later, unless others are stuck for want of one. */
        if (cleaning_is_stuck()) {
            vpage_free_block(vpage);
            frame->dirty = true;
        }
    }
    pools_admit(frame);
    frame_notify();
}
