#include "mm/placement/placement.h"

#include "mm/structures/mapping.h"
#include "mm/support/heap.h"

struct hole {
    vaddr_t start, end;
    struct region *above; /* the region after it, if any */
};

static const struct hole before_first = {MMAP_START, MMAP_START, NULL};

/* Steps to the next hole of the mmap area. False after the last. */
static bool next_hole(struct space *space, struct hole *hole)
{
    vaddr_t start = hole->end;
    struct region *region = hole->above ? hole->above : region_above(space, start);
    for (; region && region->start <= start; region = region_next(space, region))
        start = region->end;
    *hole = (struct hole){start, region ? MIN(region->start, MMAP_END) : MMAP_END, region};
    return start < MMAP_END;
}

/* Whether a hole that is large enough beats the best of the lower ones. */
static bool is_better(const struct space *space, struct hole hole, struct hole best)
{
    switch (vm_settings.placement) {
    case BEST_FIT:
        return hole.end - hole.start < best.end - best.start;
    case WORST_FIT:
        return hole.end - hole.start > best.end - best.start;
    case NEXT_FIT:
        return best.end <= space->next_fit && hole.end > space->next_fit;
    default:
        return false;
    }
}

vaddr_t placement_find(struct space *space, size_t size, size_t alignment)
{
    struct hole best = {0};
    for (struct hole hole = before_first; next_hole(space, &hole);) {
        vaddr_t start = ROUND_UP(hole.start, alignment);
        if (start < hole.end && hole.end - start >= size &&
            (!best.start || is_better(space, hole, best)))
            best = hole;
    }
    vaddr_t start = ROUND_UP(best.start, alignment);
    if (start)
        space->next_fit = start + size;
    return start;
}

/* Processes start at different colours, since they all use the same addresses. */
uint32_t placement_colour(const struct space *space, vaddr_t address)
{
    return vm_settings.colouring ? colour_of(address + (uint32_t)space->pid * 7 * PAGE_SIZE) : 0;
}

static uint32_t colour_conflicts(struct space *space)
{
    uint32_t conflicts = 0;
    uint32_t *pages_of_colour = heap_alloc_zeroed(colour_count() * sizeof(uint32_t));
    if (!pages_of_colour)
        return 0;
    space_for_each_mapping(mapping, space, 0, USER_END) {
        const struct frame *frame = mapping->vpage->frame;
        if (!frame_is_resident(frame))
            continue;
        uint32_t colour = colour_of(frame_address(frame));
        conflicts += ++pages_of_colour[colour] > vm_settings.cache_ways;
    }
    heap_free(pages_of_colour);
    return conflicts;
}

void placement_describe(struct space *space, struct process_info *info)
{
    /* The free range above the highest region is not fragmentation. */
    for (struct hole hole = before_first; next_hole(space, &hole) && hole.end < MMAP_END;) {
        uint32_t pages = (hole.end - hole.start) / PAGE_SIZE;
        info->holes++;
        info->hole_pages += pages;
        info->largest_hole = MAX(info->largest_hole, pages);
    }
    info->colour_conflicts = colour_conflicts(space);
}
