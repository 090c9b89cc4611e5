#include "mm/replacement/reclaim.h"

#include "mm/allocation/pools.h"
#include "mm/placement/placement.h"
#include "mm/replacement/daemon.h"
#include "mm/replacement/replacement.h"
#include "mm/replacement/sampling.h"

/* Prepares the pool for one more page. One that is at its quota gives up a page of its own. */
static struct pool *make_room_in_pool(const struct fault *fault)
{
    struct pool *pool = pools_find(fault->space, fault->address);
    sampling_before_page_in(pool);
    if (pool != global_pool && pool->pages >= pool->quota && replacement_evict_victim(pool))
        vm_stats.direct_reclaims++;
    return pool;
}

/* Evicts until a frame is available, or one is on its way for us and for everyone who waits. */
static void evict_for_fault(void)
{
    while (!frames_available() && frames_in_state[FRAME_LEAVING] <= frame_waiters &&
           replacement_evict_somewhere())
        vm_stats.direct_reclaims++;
}

/* Whether waiting can help: these frames will soon be available, or evictable. */
static bool frames_are_in_transit(void)
{
    return frames_in_state[FRAME_LEAVING] || frames_in_state[FRAME_READING] || vpage_holds;
}

static void wait_for_frame(struct fault *fault)
{
    bool waited_for_write = false;
    evict_for_fault();
    while (!frames_available() && frames_are_in_transit() && !hook_killed()) {
        waited_for_write |= frames_in_state[FRAME_LEAVING] > 0;
        daemon_wake_if_low();
        fault->waited = true;
        frame_wait();
        evict_for_fault();
    }
    vm_stats.write_waits += waited_for_write;
    frame_notify(); /* only one waiter is woken at a time, so each wakes the next */
}

static struct frame *take_if_available(const struct fault *fault)
{
    if (!frames_available())
        return NULL;
    struct frame *frame = frame_take(placement_colour(fault->space, fault->address));
    if (frame->vpage) /* it was in the free pool, and now its page can no longer be rescued */
        vpage_detach(frame->vpage);
    daemon_wake_if_low();
    return frame;
}

struct frame *reclaim_frame(struct fault *fault)
{
    struct pool *pool = make_room_in_pool(fault);
    if (pool_traits(pool)->exact)
        backing_drain_writes(); /* its victim must be gone before the next reference */
    if (!frames_available())
        wait_for_frame(fault);
    return take_if_available(fault);
}

struct frame *reclaim_spare_frame(const struct fault *fault)
{
    if (frame_waiters)
        return NULL;
    make_room_in_pool(fault);
    evict_for_fault();
    return take_if_available(fault);
}

void reclaim_rescue(const struct fault *fault, struct frame *frame)
{
    frame_withdraw(frame);
    frame_join_pool(frame, make_room_in_pool(fault));
    frame_notify(); /* a waiter that was counting on this frame must evict another */
    daemon_wake_if_low();
}
