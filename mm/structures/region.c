#include "mm/structures/region.h"

#include "mm/structures/object.h"
#include "mm/support/heap.h"

struct region *region_above(struct space *space, vaddr_t address)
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
    region_resize(space, region, ROUND_DOWN(address, PAGE_SIZE), region->end);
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
    space->size += (region->end - region->start) / PAGE_SIZE;
    space_changed();
}

void region_remove(struct space *space, struct region *region)
{
    list_remove(&region->link);
    space->last_region = NULL;
    space->size -= (region->end - region->start) / PAGE_SIZE;
    space_changed();
}

void region_resize(struct space *space, struct region *region, vaddr_t start, vaddr_t end)
{
    space->size += (end - start) / PAGE_SIZE - (region->end - region->start) / PAGE_SIZE;
    region->start = start;
    region->end = end;
    space_changed();
}

bool region_split(struct space *space, struct region *region, vaddr_t address)
{
    struct region *upper = region_create(region);
    if (!upper)
        return false;
    upper->first_page = region_page(region, address);
    upper->start = region->end = address;
    list_insert_before(region->link.next, &upper->link);
    return true;
}
