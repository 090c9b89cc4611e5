/* mremap: moving memory without copying it. */
#include "mm/calls/memory.h"
#include "mm/calls/slice.h"
#include "mm/structures/bits.h"

/* Where the mapping for an address is kept, with its page table made. NULL if memory ran out. */
static void **place_for(struct space *space, vaddr_t address)
{
    if (!mmu_has_table(space->directory, address) && !mmu_add_table(space->directory, address))
        return NULL;
    return sparse_make(&space->mappings, address / PAGE_SIZE);
}

/* Takes all the memory that the move needs, so that it cannot fail half way. */
static bool make_places(struct space *space, vaddr_t start, vaddr_t end, vaddr_t distance)
{
    for_each_slice(from, to, start, end) {
        space_for_each_mapping(mapping, space, from, to)
            if (!place_for(space, mapping->address + distance))
                return false;
        hook_pause();
    }
    return mmap_isolate(space, start, end) == 0; /* so that the caller can remove it */
}

static void move_mappings(struct space *space, vaddr_t start, vaddr_t end, vaddr_t distance)
{
    for_each_slice(from, to, start, end) {
        space_for_each_mapping(mapping, space, from, to) {
            bits_unmap(mapping);
            *place_for(space, mapping->address) = NULL;
            mapping->address += distance;
            *place_for(space, mapping->address) = mapping;
            mapping_install_early(mapping);
        }
        hook_pause();
    }
}

int mremap_move(struct space *space, vaddr_t from, size_t size, const struct region *model)
{
    int error = mmap_add(space, model);
    if (error || size == 0)
        return error;
    if (!make_places(space, from, from + size, model->start - from)) {
        mmap_remove(space, model->start, model->end);
        return -ENOMEM;
    }
    move_mappings(space, from, from + size, model->start - from);
    return 0;
}
