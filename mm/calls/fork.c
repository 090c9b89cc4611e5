/* fork: giving a child all that its parent has. */
#include "mm/calls/memory.h"
#include "mm/calls/peak.h"
#include "mm/calls/slice.h"
#include "mm/huge/huge.h"
#include "mm/structures/mapping.h"

/*
 * Gives the child the parent's pages in [start, end), which lies within `region`. False if memory
 * ran out.
 */
static bool share_pages(struct space *child, struct space *parent, const struct region *region,
                        vaddr_t start, vaddr_t end)
{
    /* From now on the parent's writes must fault too, or the child would see them. */
    if (!region->shared && (region->protection & PROT_WRITE))
        mmu_write_protect(parent->directory, start, end);
    space_for_each_mapping(mapping, parent, start, end)
        if (!mapping_share(child, region, mapping))
            return false;
    if (!vm_settings.first_use_faults)
        mmu_copy(child->directory, parent->directory, start, end);
    return true;
}

static bool copy_region(struct space *child, struct space *parent, const struct region *region)
{
    if (region->advice & ADVICE_DONT_FORK)
        return true;
    struct region *copy = region_create(region);
    if (!copy)
        return false;
    copy->lock = UNLOCKED;
    region_insert(child, copy);
    if (region->advice & ADVICE_WIPE_ON_FORK)
        return true;
    if (region->huge)
        return huge_share(child, parent, region);
    for_each_slice(start, end, region->start, region->end)
        if (!share_pages(child, parent, region, start, end) || !hook_pause())
            return false;
    return true;
}

bool fork_space(struct space *child, struct space *parent)
{
    child->heap_start = parent->heap_start;
    child->heap_end = parent->heap_end;
    child->next_fit = parent->next_fit;
    child->peak->has_lost_pages = parent->peak->has_lost_pages;
    for_each_region_in(region, parent, 0, USER_END)
        if (!copy_region(child, parent, region))
            return false;
    return true;
}
