/* mlock: keeping pages in memory. */
#include "mm/allocation/pools.h"
#include "mm/calls/memory.h"
#include "mm/calls/pin.h"

/* A 4 MiB page is never paged out, and a replay's pages must stay with their policy. */
static bool can_be_locked(const struct region *region)
{
    return !region->huge && region->kind != REGION_REPLAY;
}

/* Half of the frames beyond the first 8. What is left is always enough for any instruction. */
uint32_t mlock_limit(void)
{
    return (vm_settings.frames - MINIMUM_QUOTA) / 2;
}

/* The frames of a pool apart are kept from everyone else as well, so they count too. */
uint32_t mlock_room(void)
{
    uint32_t promised = 0;
    list_for_each(space, &all_spaces, struct space, link) {
        promised += space->locked_size;
        promised += space->share->range_pool ? space->share->range_pool->quota : 0;
    }
    return mlock_limit() - MIN(promised, mlock_limit());
}

bool mlock_any(struct space *space, vaddr_t start, vaddr_t end)
{
    for_each_region_in(region, space, start, end)
        if (region->lock != UNLOCKED)
            return true;
    return false;
}

uint32_t mlock_unlocked(struct space *space, vaddr_t start, vaddr_t end)
{
    uint32_t pages = 0;
    for_each_region_in(region, space, start, end)
        if (region->lock == UNLOCKED && can_be_locked(region))
            pages += (MIN(end, region->end) - MAX(start, region->start)) / PAGE_SIZE;
    return pages;
}

static void set_lock(struct space *space, struct region *region, unsigned lock)
{
    if (region->lock != lock && can_be_locked(region))
        pin_set(space, region, lock);
}

int mlock_set(struct space *space, vaddr_t start, vaddr_t end, enum lock lock)
{
    /* The range may begin or end inside a 4 MiB page, which cannot be split. */
    const struct region *first = region_find(space, start), *last = region_find(space, end);
    start = first && first->huge ? first->end : start;
    end = last && last->huge ? last->start : end;
    return start < end ? mmap_change(space, start, end, set_lock, lock) : 0;
}

RARE void mlock_note_fault(struct space *space, vaddr_t address)
{
    const struct region *stack = region_above(space, address);
    if (!stack || stack->kind != REGION_STACK || stack->lock == UNLOCKED ||
        address >= stack->start || address < STACK_LIMIT)
        return;
    struct region more = *stack;
    more.start = ROUND_DOWN(address, PAGE_SIZE);
    more.end = stack->start;
    more.lock = UNLOCKED;
    if ((more.end - more.start) / PAGE_SIZE > mlock_room())
        mmap_add(space, &more);
}
