#include "kernel/syscalls/memory.h"

#include "kernel/process/missing.h"

int find_end(vaddr_t start, size_t size, vaddr_t *end)
{
    if (start % PAGE_SIZE)
        return -EINVAL;
    if (!is_user_range(start, size))
        return -ENOMEM;
    *end = ROUND_UP(start + size, PAGE_SIZE);
    return 0;
}

int check_growth(size_t size, enum lock lock)
{
    uint32_t pages = size / PAGE_SIZE;
    if (own_space()->size + pages > current_process()->limits.mapped_bytes.soft / PAGE_SIZE)
        return -ENOMEM;
    return lock != UNLOCKED && check_locking(pages) ? -EAGAIN : 0;
}

int check_locking(uint32_t pages)
{
    uint32_t limit = current_process()->limits.locked_bytes.soft / PAGE_SIZE;
    if (pages > mlock_room())
        return missing(-ENOMEM, "locking %u pages: PageLab can lock %u more, in %u frames", pages,
                       mlock_room(), vm_settings.frames);
    return pages && own_space()->locked_size + pages > limit ? -ENOMEM : 0;
}

void fill_locked(vaddr_t start, vaddr_t end)
{
    if (!own_space()->locked_size)
        return;
    for_each_region_in(region, own_space(), start, end)
        if (region->lock == LOCKED)
            vm_populate(own_space(), MAX(start, region->start), MIN(end, region->end),
                        POPULATE_FULLY);
}
