#include "mm/calls/mlock.h"

#include "mm/allocation/pools.h"
#include "mm/calls/mmap.h"
#include "mm/calls/pin.h"

static uint32_t count(struct space *space, vaddr_t start, vaddr_t end, bool locked)
{
    uint32_t pages = 0;
    for_each_region_in(region, space, start, end)
        if (region->locked == locked && !region->huge)
            pages += (MIN(end, region->end) - MAX(start, region->start)) / PAGE_SIZE;
    return pages;
}

uint32_t mlock_locked(struct space *space, vaddr_t start, vaddr_t end)
{
    return space->has_locked ? count(space, start, end, true) : 0;
}

uint32_t mlock_unlocked(struct space *space, vaddr_t start, vaddr_t end)
{
    return count(space, start, end, false);
}

/* The frames of a pool apart are kept from everyone else as well, so they count too. */
uint32_t mlock_room(void)
{
    uint32_t promised = 0;
    list_for_each(space, &all_spaces, struct space, link) {
        promised += mlock_locked(space, 0, USER_END);
        promised += space->share->range_pool ? space->share->range_pool->quota : 0;
    }
    return pin_limit() - MIN(promised, pin_limit());
}

int mlock_set(struct space *space, vaddr_t start, vaddr_t end, bool locked)
{
    space->has_locked |= locked;
    for (struct region *region;
         start < end && (region = region_above(space, start)) && region->start < end;) {
        vaddr_t from = MAX(start, region->start), to = MIN(end, region->end);
        if (region->locked != locked && !region->huge) {
            int error = mmap_isolate(space, from, to);
            if (error)
                return error;
            region_find(space, from)->locked = locked;
            pin_review(space, from, to);
            region_merge_at(space, to);
            region_merge_at(space, from);
        }
        start = to;
    }
    return 0;
}
