#include "mm/replacement/reclaim.h"

#include "mm/allocation/pools.h"
#include "mm/cleaning/cleaning.h"
#include "mm/placement/placement.h"
#include "mm/replacement/daemon.h"
#include "mm/replacement/replacement.h"
#include "mm/replacement/sampling.h"

#define MOST_RESCUES_AHEAD 16

static uint32_t rescues_ahead; /* of faults that wait for a frame, since one of those was served */

/* A pool at its quota gives up a page of its own. Returns that page's frame, or else NULL. */
static struct frame *evict_if_at_quota(struct pool *pool)
{
    struct frame *victim = quota_is_reached(pool) ? replacement_evict_victim(pool) : NULL;
    if (victim)
        vm_stats.direct_reclaims++;
    return victim;
}

static void count_write_wait(struct fault *fault)
{
    vm_stats.write_waits += !fault->waited_for_write;
    fault->waited = fault->waited_for_write = true;
}

/*
 * A process at its quota waits until its victim has been written. If it took another frame
 * meanwhile, it would hold more than its quota, at the cost of its neighbours.
 */
static void make_room_within_quota(struct fault *fault, struct pool *pool)
{
    for (struct frame *victim; (victim = evict_if_at_quota(pool));) {
        if (victim->state == FRAME_LEAVING) {
            count_write_wait(fault);
            cleaning_wait_until_gone(victim);
            pool = pools_find(fault->space, fault->address); /* `set` may have replaced it */
        }
    }
    if (pool_traits(pool)->exact)
        backing_drain_writes(); /* those that its policy asked for end before the next reference */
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
    evict_for_fault();
    while (!frames_available() && frames_are_in_transit() && !hook_killed()) {
        if (frames_in_state[FRAME_LEAVING])
            count_write_wait(fault);
        daemon_wake_if_low();
        fault->waited = true;
        frame_wait();
        evict_for_fault();
    }
    if (rescues_ahead >= MOST_RESCUES_AHEAD)
        hook_wake_all(&rescues_ahead);
    rescues_ahead = 0;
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
    struct pool *pool = pools_find(fault->space, fault->address);
    sampling_before_page_in(pool);
    if (pool_traits(pool)->limited)
        make_room_within_quota(fault, pool);
    if (!frames_available())
        wait_for_frame(fault);
    return take_if_available(fault);
}

struct frame *reclaim_spare_frame(const struct fault *fault)
{
    if (frame_waiters)
        return NULL;
    sampling_before_page_in(pools_find(fault->space, fault->address));
    evict_for_fault();
    return take_if_available(fault);
}

/* Puts an evicted frame, POOLED or LEAVING, back in a pool for the fault that wants its page. */
static void take_back(struct fault *fault, struct frame *frame)
{
    frame_withdraw(frame);
    struct pool *pool = pools_find(fault->space, fault->address);
    sampling_before_page_in(pool);
    evict_if_at_quota(pool);
    frame_join_pool(frame, pool);
    frame_notify(); /* a waiter that was counting on this frame must evict another */
    daemon_wake_if_low();
}

/* Were every victim rescued before its write had ended, those who wait would never get a frame. */
bool reclaim_rescue(struct fault *fault, struct frame *frame)
{
    if (frame_waiters && ++rescues_ahead > MOST_RESCUES_AHEAD) {
        fault->waited = true;
        hook_sleep(&rescues_ahead);
        return false;
    }
    take_back(fault, frame);
    return true;
}
