#include "mm/replacement/rescue.h"

#include "mm/allocation/pools.h"
#include "mm/replacement/daemon.h"
#include "mm/replacement/local.h"
#include "mm/replacement/sampling.h"

#define MOST_RESCUES_AHEAD 16

static uint32_t rescues_ahead; /* of faults that wait for a frame, since one of those was served */

/* Puts an evicted frame, POOLED or LEAVING, back in a pool for the fault that wants its page. */
static void take_back(struct fault *fault, struct frame *frame)
{
    frame_withdraw(frame);
    struct pool *pool = pools_get(fault->space, fault->address);
    sampling_before_page_in(pool);
    local_evict(pool);
    pools_admit_for(frame, fault);
    frame_notify(); /* a waiter that was counting on this frame must evict another */
    daemon_wake_if_low();
}

enum fault_result rescue_frame(struct fault *fault, struct frame *frame)
{
    assert_may_sleep();
    assert_that(frame->state == FRAME_POOLED || frame->state == FRAME_LEAVING,
                "the frame has not been evicted");
    if (frame_waiters && ++rescues_ahead > MOST_RESCUES_AHEAD) {
        fault->waited = true;
        hook_sleep(&rescues_ahead);
        return FAULT_RETRY;
    }
    take_back(fault, frame);
    fault->source = SOURCE_FREE_POOL;
    if (vm_settings.daemon)
        vm_stats.rescues++;
    return FAULT_SERVED;
}

void rescue_note_wait_ended(void)
{
    if (rescues_ahead >= MOST_RESCUES_AHEAD)
        hook_wake_all(&rescues_ahead);
    rescues_ahead = 0;
}
