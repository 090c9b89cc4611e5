#include "mm/calls/mmap.h"

#include "mm/placement/huge.h"
#include "mm/structures/mapping.h"
#include "mm/structures/object.h"

/* Declares `item` and runs it over the regions that overlap [from, to). */
#define for_each_region_in(item, space, from, to)                                     \
    for (struct region *item = region_above(space, from); item && item->start < (to); \
         item = region_next(space, item))

bool mmap_covers(struct space *space, vaddr_t start, vaddr_t end)
{
    vaddr_t covered = start;
    for_each_region_in(region, space, start, end)
        if (region->start <= covered)
            covered = region->end;
    return covered >= end;
}

int mmap_remove(struct space *space, vaddr_t start, vaddr_t end)
{
    int error = region_split(space, start, end);
    while (!error && !region_range_is_free(space, start, end))
        region_remove(space, region_above(space, start));
    return error;
}

int mmap_add(struct space *space, const struct region *model)
{
    struct region *region = region_create(model);
    if (!region)
        return -ENOMEM;
    int error = mmap_remove(space, region->start, region->end);
    if (error) {
        region_destroy(region);
        return error;
    }
    region_insert(space, region);
    if (region->huge && !huge_reserve(space, region)) {
        region_remove(space, region);
        return -ENOMEM;
    }
    return 0;
}

int mmap_protect(struct space *space, vaddr_t start, vaddr_t end, unsigned protection)
{
    if (!mmap_covers(space, start, end))
        return -ENOMEM;
    for_each_region_in(region, space, start, end)
        if (region->never_writable && (protection & PROT_WRITE))
            return -EACCES;
    int error = region_split(space, start, end);
    if (error)
        return error;

    for_each_region_in(region, space, start, end) {
        region->protection = (uint8_t)protection;
        if (region->huge)
            huge_unmap(space, region);
    }
    space_for_each_mapping(mapping, space, start, end)
        mapping_protect(mapping, protection);
    return 0;
}

int mmap_forget(struct space *space, vaddr_t start, vaddr_t end)
{
    for_each_region_in(region, space, start, end)
        if (region->huge)
            return -EINVAL;
    mapping_destroy_range(space, start, end);
    return mmap_covers(space, start, end) ? 0 : -ENOMEM;
}

int mmap_sync(struct space *space, vaddr_t start, vaddr_t end)
{
    for_each_region_in(region, space, start, end)
        if (region->shared && region->object && region->object->is_file)
            object_sync(region->object, region_page(region, MAX(start, region->start)),
                        region_page(region, MIN(end, region->end)));
    return mmap_covers(space, start, end) ? 0 : -ENOMEM;
}

static int grow_heap(struct space *space, vaddr_t start, vaddr_t end)
{
    if (!region_range_is_free(space, start, end))
        return -ENOMEM;
    struct region model = {
        .start = start, .end = end, .protection = PROT_READ | PROT_WRITE, .kind = REGION_HEAP};
    struct region *top = region_find(space, start - 1);
    if (!top || top->kind != REGION_HEAP || top->protection != model.protection)
        return mmap_add(space, &model);
    top->end = end;
    allocation_changed();
    return 0;
}

vaddr_t mmap_set_break(struct space *space, vaddr_t wanted)
{
    if (wanted < space->heap_start || wanted > MMAP_END)
        return space->heap_end;
    vaddr_t old_end = ROUND_UP(space->heap_end, PAGE_SIZE), new_end = ROUND_UP(wanted, PAGE_SIZE);
    int error = 0;
    if (new_end > old_end)
        error = grow_heap(space, old_end, new_end);
    else if (new_end < old_end)
        error = mmap_remove(space, new_end, old_end);
    if (!error)
        space->heap_end = wanted;
    return space->heap_end;
}

bool mmap_in_core(struct space *space, vaddr_t address)
{
    const struct region *region = region_find(space, address);
    if (region->huge)
        return huge_is_touched(space, address);
    const struct vpage *vpage = mapping_peek(space, region, address);
    return vpage && vpage->frame && vpage->frame->state != FRAME_READING;
}
