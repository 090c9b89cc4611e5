#include "mm/placement/placement.h"

#include "mm/structures/mapping.h"
#include "mm/support/heap.h"

/* The lowest hole that ends above `address` and can take the region. All zeros if none can. */
static struct hole next_hole(struct space *space, vaddr_t address, size_t size, size_t alignment)
{
    struct hole hole = region_find_hole(space, address, size);
    while (hole.end && ROUND_UP(hole.start, alignment) > hole.end - size)
        hole = region_find_hole(space, hole.end, size);
    return hole;
}

static bool is_better(struct hole hole, struct hole best)
{
    size_t size = hole.end - hole.start, best_size = best.end - best.start;
    return vm_settings.placement == BEST_FIT ? size < best_size : size > best_size;
}

static struct hole choose_hole(struct space *space, size_t size, size_t alignment)
{
    struct hole first = next_hole(space, 0, size, alignment);
    if (vm_settings.placement == FIRST_FIT)
        return first;
    if (vm_settings.placement == NEXT_FIT) {
        struct hole next = next_hole(space, space->next_fit, size, alignment);
        return next.end ? next : first;
    }
    /* Best fit and worst fit look at every hole that is large enough. */
    struct hole best = first;
    for (struct hole hole = first; hole.end; hole = next_hole(space, hole.end, size, alignment))
        if (is_better(hole, best))
            best = hole;
    return best;
}

vaddr_t placement_choose(struct space *space, size_t size, size_t alignment)
{
    vaddr_t start = ROUND_UP(choose_hole(space, size, alignment).start, alignment);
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
    for (struct hole hole = region_find_hole(space, 0, PAGE_SIZE); hole.end && hole.end < MMAP_END;
         hole = region_find_hole(space, hole.end, PAGE_SIZE)) {
        uint32_t pages = (hole.end - hole.start) / PAGE_SIZE;
        info->holes++;
        info->hole_pages += pages;
        info->largest_hole = MAX(info->largest_hole, pages);
    }
    info->colour_conflicts = colour_conflicts(space);
}
