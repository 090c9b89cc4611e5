#include "mm/replacement/reclaim.h"

#include "lib/format.h"
#include "mm/placement/placement.h"
#include "mm/replacement/daemon.h"
#include "mm/replacement/replacement.h"
#include "mm/structures/mapping.h"
#include "mm/swap/device.h"
#include "mm/upcalls.h"

static uint32_t waiting; /* processes, for a frame; its address is the event that they sleep on */

void reclaim_notify(void)
{
    if (waiting)
        hook_wake_one(&waiting);
}

/* A local or private pool that would go over its quota gives up a page of its own. */
static void keep_to_quota(struct space *space, vaddr_t address, uint32_t arriving)
{
    struct pool *pool = space_pool_at(space, address);
    if (pool != global_pool && pool->pages + arriving > pool->quota &&
        replacement_evict_victim(pool))
        vm_stats.direct_reclaims++;
}

/* Evicts until a frame is available, or one is on its way for us and for everyone who waits. */
static void evict_for_fault(void)
{
    while (!frames_available() && frames_in_state[FRAME_LEAVING] <= waiting &&
           allocation_evict_somewhere())
        vm_stats.direct_reclaims++;
}

static inline struct frame *take(struct space *space, vaddr_t address)
{
    struct frame *frame = frame_take(vm_settings.colouring ? placement_colour(space, address) : 0);
    daemon_wake_if_low();
    return frame;
}

/* What killing the process would give back: its pages in frames or in swap, files aside. */
static uint32_t anonymous_pages(struct space *space)
{
    uint32_t pages = 0;
    space_for_each_mapping(mapping, space, 0, USER_END) {
        struct vpage *vpage = mapping->vpage;
        pages += !vpage->in_file && (vpage->frame || vpage->stored);
    }
    return pages;
}

static void kill_largest(struct space *faulting)
{
    struct space *largest = faulting;
    uint32_t most = 0;
    list_for_each(space, &all_spaces, struct space, link) {
        if (space->doomed)
            return; /* its memory is about to come back */
        uint32_t pages = anonymous_pages(space);
        if (pages >= most) { /* of equals, the youngest */
            largest = space;
            most = pages;
        }
    }
    char why[96];
    format(why, sizeof why, "out of memory and swap, and it is the largest process (%u pages)",
           most);
    largest->doomed = true;
    vm_stats.oom_kills++;
    hook_kill(largest, why);
}

static bool frames_are_in_transit(void)
{
    return frames_in_state[FRAME_LEAVING] || frames_in_state[FRAME_READING] || vpage_holds;
}

/* Returns true with a frame available, or false if the process has been killed. */
static SLOW_PATH bool wait_for_frame(struct space *space)
{
    bool waited_for_write = false;
    for (evict_for_fault(); !frames_available(); evict_for_fault()) {
        if (!frames_are_in_transit() && !hook_killed())
            kill_largest(space);
        if (hook_killed())
            break;
        waited_for_write |= frames_in_state[FRAME_LEAVING] > 0;
        daemon_wake_if_low();
        load_control_note_paging(space);
        waiting++;
        hook_sleep(&waiting);
        waiting--;
    }
    vm_stats.write_waits += waited_for_write;
    reclaim_notify(); /* only one is woken at a time, so each passes the word on */
    return frames_available() > 0;
}

static SLOW_PATH void make_room_in_own_pool(struct space *space, vaddr_t address)
{
    keep_to_quota(space, address, 1);
    if (private_pool_serves(space, address))
        device_drain_writes(); /* a replay's victim must be gone before the next reference */
}

struct frame *reclaim_frame(struct space *space, vaddr_t address)
{
    if (space_pool_at(space, address) != global_pool)
        make_room_in_own_pool(space, address);
    if (!frames_available() && !wait_for_frame(space))
        return NULL;
    return take(space, address);
}

struct frame *reclaim_spare_frame(struct space *space, vaddr_t address)
{
    if (waiting)
        return NULL;
    keep_to_quota(space, address, 1);
    evict_for_fault();
    return frames_available() ? take(space, address) : NULL;
}

void reclaim_after_rescue(struct space *space, vaddr_t address, struct vpage *rescued)
{
    vpage_hold(rescued);
    keep_to_quota(space, address, 0);
    vpage_release(rescued); /* also tells those who were counting on its frame */
    daemon_wake_if_low();
}
