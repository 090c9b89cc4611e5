#include "mm/structures/region.h"

#include "mm/placement/huge.h"
#include "mm/structures/mapping.h"
#include "mm/structures/object.h"
#include "mm/support/heap.h"

inline struct region *region_above(struct space *space, vaddr_t address)
{
    struct region *last = space->last_region;
    if (last && last->start <= address && address < last->end)
        return last;
    list_for_each(region, &space->regions, struct region, link)
        if (address < region->end)
            return space->last_region = region;
    return NULL;
}

struct region *region_find(struct space *space, vaddr_t address)
{
    struct region *region = region_above(space, address);
    return region && region->start <= address ? region : NULL;
}

struct region *region_for_fault(struct space *space, vaddr_t address)
{
    struct region *region = region_above(space, address);
    if (!region || region->start <= address)
        return region;
    if (region->kind != REGION_STACK || address < STACK_LIMIT)
        return NULL;
    region->start = ROUND_DOWN(address, PAGE_SIZE);
    allocation_changed();
    return region;
}

bool protection_allows(unsigned protection, enum access access)
{
    return access == ACCESS_WRITE ? protection & PROT_WRITE : protection != PROT_NONE;
}

struct region *region_create(const struct region *model)
{
    struct region *region = heap_alloc(sizeof *region);
    if (!region)
        return NULL;
    *region = *model;
    if (region->object)
        object_get(region->object);
    return region;
}

void region_destroy(struct region *region)
{
    if (region->object)
        object_put(region->object);
    heap_free(region);
}

void region_insert(struct space *space, struct region *region)
{
    struct list *before = space->regions.prev;
    while (before != &space->regions &&
           CONTAINER_OF(before, struct region, link)->start > region->start)
        before = before->prev;
    list_insert_before(before->next, &region->link);
    allocation_changed();
}

void region_remove(struct space *space, struct region *region)
{
    if (region->huge)
        huge_release(space, region);
    mapping_destroy_range(space, region->start, region->end);
    list_remove(&region->link);
    space->last_region = NULL;

    /* A page table goes with the last region in its 4 MiB. */
    for (vaddr_t span = ROUND_DOWN(region->start, HUGE_PAGE_SIZE); span < region->end;
         span += HUGE_PAGE_SIZE)
        if (region_range_is_free(space, span, span + HUGE_PAGE_SIZE))
            mmu_drop_table(space->directory, span);
    region_destroy(region);
    allocation_changed();
}

static int split_at(struct space *space, vaddr_t address)
{
    struct region *lower = region_find(space, address);
    if (!lower || lower->start == address)
        return 0;
    if (lower->huge && address % HUGE_PAGE_SIZE)
        return -EINVAL;
    struct region *upper = region_create(lower);
    if (!upper)
        return -ENOMEM;
    upper->first_page = region_page(lower, address);
    upper->start = lower->end = address;
    list_insert_before(lower->link.next, &upper->link);
    return 0;
}

int region_split(struct space *space, vaddr_t start, vaddr_t end)
{
    int error = split_at(space, start);
    return error ? error : split_at(space, end);
}

uint32_t region_total_pages(struct space *space)
{
    uint32_t pages = 0;
    list_for_each(region, &space->regions, struct region, link)
        pages += (region->end - region->start) / PAGE_SIZE;
    return pages;
}
