/* mmap, munmap, mprotect, msync, mincore and brk. */
#include "mm/calls/file_io.h"
#include "mm/calls/memory.h"
#include "mm/calls/peak.h"
#include "mm/calls/pin.h"
#include "mm/calls/slice.h"
#include "mm/huge/huge.h"
#include "mm/placement/placement.h"
#include "mm/structures/bits.h"

bool mmap_covers(struct space *space, vaddr_t start, vaddr_t end)
{
    vaddr_t covered = start;
    for_each_region_in(region, space, start, end)
        if (region->start <= covered)
            covered = region->end;
    return covered >= end;
}

static int split_at(struct space *space, vaddr_t address)
{
    struct region *region = region_find(space, address);
    if (!region || region->start == address)
        return 0;
    if (address % region_page_size(region))
        return -EINVAL;
    return region_split(space, region, address) ? 0 : -ENOMEM;
}

int mmap_isolate(struct space *space, vaddr_t start, vaddr_t end)
{
    int error = split_at(space, start);
    return error ? error : split_at(space, end);
}

int mmap_change(struct space *space, vaddr_t start, vaddr_t end, region_change *change,
                unsigned value)
{
    int error = mmap_isolate(space, start, end);
    for (vaddr_t at = start; at < end && !region_range_is_free(space, at, end);) {
        struct region *region = region_above(space, at);
        at = region->end;
        if (!error)
            change(space, region, value);
        region_merge_at(space, region->start);
    }
    region_merge_at(space, end);
    return error;
}

static void destroy_mappings(struct space *space, vaddr_t start, vaddr_t end)
{
    for_each_slice(from, to, start, end) {
        space_for_each_mapping(mapping, space, from, to) {
            bits_unmap(mapping);
            mapping_destroy(mapping);
        }
        sparse_clear(&space->mappings, from / PAGE_SIZE, to / PAGE_SIZE);
        hook_pause();
    }
}

/* The last object_put would do this too, but all at once. */
static void destroy_contents(struct object *object)
{
    for_each_slice(from, to, 0, ROUND_UP(object->size, PAGE_SIZE)) {
        object_destroy_pages(object, from / PAGE_SIZE, to / PAGE_SIZE);
        hook_pause();
    }
}

static void tear_down(struct space *space, struct region *region)
{
    if (region->lock != UNLOCKED)
        pin_set(space, region, UNLOCKED);
    destroy_mappings(space, region->start, region->end);
    if (region->object && region->object->references == 1)
        destroy_contents(region->object);
    if (region->huge)
        huge_release(space, region);
    region_remove(space, region);

    /* A page table goes with the last region in its 4 MiB. */
    for (vaddr_t span = ROUND_DOWN(region->start, HUGE_PAGE_SIZE); span < region->end;
         span += HUGE_PAGE_SIZE)
        if (region_range_is_free(space, span, span + HUGE_PAGE_SIZE))
            mmu_drop_table(space->directory, span);
    region_destroy(region);
}

int mmap_remove(struct space *space, vaddr_t start, vaddr_t end)
{
    if (!region_range_is_free(space, start, end))
        peak_note_giving_up(space, start, end);
    int error = mmap_isolate(space, start, end);
    while (!error && !region_range_is_free(space, start, end))
        tear_down(space, region_above(space, start));
    return error;
}

int mmap_place(struct space *space, struct region *model, vaddr_t hint, size_t size, uint32_t flags)
{
    size_t unit = region_page_size(model);
    if (size > USER_END)
        return -ENOMEM;
    size = ROUND_UP(size, unit);
    vaddr_t start = ROUND_DOWN(hint, unit);

    if (flags & (MAP_FIXED | MAP_FIXED_NOREPLACE)) {
        if (!is_user_range(hint, size))
            return -ENOMEM;
        if (start != hint)
            return -EINVAL;
        if (start < USER_START)
            return -EPERM;
        if ((flags & MAP_FIXED_NOREPLACE) && !region_range_is_free(space, start, start + size))
            return -EEXIST;
    } else if (start < USER_START || (uint64_t)start + size > MMAP_END ||
               !region_range_is_free(space, start, start + size)) {
        start = placement_choose(space, size, unit);
    }
    model->start = start;
    model->end = start + size;
    return start ? 0 : -ENOMEM;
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
        tear_down(space, region);
        return -ENOMEM;
    }
    region_merge_at(space, model->end);
    region_merge_at(space, model->start);
    return 0;
}

static void protect_region(struct space *space, struct region *region, unsigned protection)
{
    region->protection = (uint8_t)protection;
    if (region->huge)
        huge_unmap(space, region);
    space_for_each_mapping(mapping, space, region->start, region->end) {
        bits_unmap(mapping);
        mapping->protection = (uint8_t)protection;
        mapping_install_early(mapping);
    }
}

int mmap_protect(struct space *space, vaddr_t start, vaddr_t end, unsigned protection)
{
    if (!mmap_covers(space, start, end))
        return -ENOMEM;
    for_each_region_in(region, space, start, end)
        if (region->never_writable && (protection & PROT_WRITE))
            return -EACCES;
    int error = mmap_isolate(space, start, end);

    /* Each slice is cut off as a region, so that region and mappings agree at every pause. */
    while (!error && start < end) {
        struct region *region = region_find(space, start);
        vaddr_t stop = slice_end(start, region->end);
        error = split_at(space, stop);
        if (!error)
            protect_region(space, region, protection);
        region_merge_at(space, start);
        start = stop;
        hook_pause();
    }
    region_merge_at(space, end);
    return error;
}

int mmap_forget(struct space *space, vaddr_t start, vaddr_t end)
{
    for_each_region_in(region, space, start, end)
        if (region->huge || region->lock != UNLOCKED)
            return -EINVAL;
    peak_note_giving_up(space, start, end);
    destroy_mappings(space, start, end);
    return 0;
}

int mmap_sync(struct space *space, vaddr_t start, vaddr_t end)
{
    for_each_region_in(region, space, start, end)
        if (region->shared && region->object && region->object->is_file)
            file_io_sync_range(region->object, region_page(region, MAX(start, region->start)),
                               region_page(region, MIN(end, region->end)));
    return mmap_covers(space, start, end) ? 0 : -ENOMEM;
}

static int grow_heap(struct space *space, vaddr_t start, vaddr_t end)
{
    if (!region_range_is_free(space, start, end))
        return -ENOMEM;
    struct region model = {.start = start,
                           .end = end,
                           .protection = PROT_READ | PROT_WRITE,
                           .kind = REGION_HEAP,
                           .lock = space->lock_of_new_regions};
    return mmap_add(space, &model);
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

struct shared_place mmap_shared_place(struct space *space, vaddr_t address)
{
    const struct region *region = region_find(space, address);
    if (region->huge) /* these have no object, but they never leave their place in memory */
        return (struct shared_place){NULL, huge_address(space, address)};
    uint64_t page = region_page(region, address);
    return (struct shared_place){region->object, page * PAGE_SIZE + address % PAGE_SIZE};
}
