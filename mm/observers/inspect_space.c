/* Looking at one address space. */
#include "lib/format.h"
#include "mm/allocation/quota.h"
#include "mm/calls/peak.h"
#include "mm/huge/huge.h"
#include "mm/load_control/load_control.h"
#include "mm/load_control/working_set.h"
#include "mm/observers/inspect.h"
#include "mm/placement/placement.h"
#include "mm/structures/bits.h"

#define PAGEMAP_PRESENT    (1ull << 63)
#define PAGEMAP_SWAPPED    (1ull << 62)
#define PAGEMAP_IN_OBJECT  (1ull << 61)
#define PAGEMAP_EXCLUSIVE  (1ull << 56)
#define PAGEMAP_SLOT_SHIFT 5

static bool is_swapped(const struct vpage *vpage)
{
    return !frame_is_resident(vpage->frame) && !vpage->in_file && vpage->block != NO_BLOCK;
}

static void count_page(struct page_tally *tally, const struct vpage *vpage)
{
    tally->swapped += is_swapped(vpage);
    if (!frame_is_resident(vpage->frame))
        return;
    tally->resident++;
    tally->of_files += vpage->in_file;
    tally->of_shared_memory += vpage->in_object && !vpage->in_file;
    tally->pinned += frame_is_pinned(vpage->frame);
}

static void count_region(struct page_tally *tally, struct space *space, const struct region *region)
{
    uint32_t size = (region->end - region->start) / PAGE_SIZE;
    tally->size += size;
    tally->locked += region->lock == UNLOCKED ? 0 : size;
    if (region->kind == REGION_STACK)
        tally->stack += size;
    else if (region->protection & PROT_WRITE)
        tally->data += region->shared ? 0 : size;
    else if (region->protection & PROT_EXEC)
        tally->text += size;
    for (vaddr_t at = region->start; region->huge && at < region->end; at += HUGE_PAGE_SIZE)
        tally->huge += huge_is_touched(space, at) ? HUGE_PAGE_SIZE / PAGE_SIZE : 0;
    space_for_each_mapping(mapping, space, region->start, region->end)
        count_page(tally, mapping->vpage);
}

struct page_tally inspect_tally_region(struct space *space, const struct region *region)
{
    struct page_tally tally = {0};
    count_region(&tally, space, region);
    space_for_each_mapping(mapping, space, region->start, region->end) {
        struct vpage *vpage = mapping->vpage;
        if (frame_is_resident(vpage->frame)) {
            tally.by_use[vpage_has_many_mappings(vpage)][bits_is_dirty(vpage->frame)]++;
            /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a mapping led to the page */
            tally.fair_bytes += PAGE_SIZE / list_length(&vpage->mappings);
        }
    }
    return tally;
}

struct page_tally inspect_tally(struct space *space)
{
    struct page_tally tally = {0};
    for_each_region_in(region, space, 0, USER_END)
        count_region(&tally, space, region);
    return tally;
}

bool inspect_region(struct space *space, uint32_t index, struct region_info *info)
{
    const struct region *region = region_above(space, 0);
    for (; region && index > 0; index--)
        region = region_next(space, region);
    if (!region)
        return false;
    struct page_tally tally = inspect_tally_region(space, region);
    uint32_t dirty = tally.by_use[false][true] + tally.by_use[true][true];
    *info = (struct region_info){region->start,  region->end,  region->protection,
                                 region->shared, region->huge, tally.resident + tally.huge,
                                 dirty,          tally.swapped};
    info->pinned = tally.pinned;
    format(info->name, sizeof info->name, "%s", inspect_region_name(region));
    return true;
}

void inspect_space(struct space *space, struct process_info *info)
{
    struct page_tally tally = inspect_tally(space);
    quota_update();
    info->size = space->size;
    info->resident = tally.resident + tally.huge;
    info->swapped = tally.swapped;
    info->huge_pages = tally.huge / (HUGE_PAGE_SIZE / PAGE_SIZE);
    info->nice = space->nice;
    info->working_set = space->working_set->pages;
    info->quota = vm_settings.scope == SCOPE_LOCAL ? space->share->quota : 0;
    info->page_tables = mmu_count_tables(space->directory);
    info->faults = space->faults;
    info->major_faults = space->major_faults;
    info->suspensions = space->load->suspensions;
    placement_describe(space, info);
}

uint32_t inspect_update_peak(struct space *space)
{
    peak_update(space);
    return space->peak->pages;
}

uint64_t inspect_pagemap(struct space *space, vaddr_t address)
{
    const struct mapping *mapping = mapping_find(space, address);
    if (!mapping) {
        paddr_t huge = huge_address(space, address);
        return huge_is_touched(space, address) ? PAGEMAP_PRESENT | huge / PAGE_SIZE : 0;
    }
    const struct vpage *vpage = mapping->vpage;
    uint64_t entry = vpage->in_object ? PAGEMAP_IN_OBJECT : 0;
    if (is_swapped(vpage))
        return entry | PAGEMAP_SWAPPED | (uint64_t)vpage->block << PAGEMAP_SLOT_SHIFT;
    if (!frame_is_resident(vpage->frame))
        return 0;
    entry |= vpage_has_many_mappings(vpage) ? 0 : PAGEMAP_EXCLUSIVE;
    return entry | PAGEMAP_PRESENT | frame_address(vpage->frame) / PAGE_SIZE;
}
