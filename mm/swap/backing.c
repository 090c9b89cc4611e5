#include "mm/swap/backing.h"

#include "lib/bitmap.h"
#include "lib/panic.h"
#include "mm/support/heap.h"

struct backing swap_area = {.name = "swap"}, file_store = {.name = "file store"};

bool backing_init(struct backing *backing, struct device *device, uint32_t first, uint32_t size)
{
    backing->device = device;
    backing->first = first;
    backing->size = size;
    backing->map = heap_alloc_zeroed(BITMAP_WORDS(size) * sizeof *backing->map);
    return backing->map != NULL;
}

uint32_t backing_alloc(struct backing *backing)
{
    if (backing_is_full(backing))
        return NO_BLOCK;
    uint32_t block = bitmap_find(backing->map, backing->next, backing->size, false);
    if (block == backing->size)
        block = bitmap_find(backing->map, 0, backing->size, false);
    bitmap_set(backing->map, block);
    backing->used++;
    backing->next = block + 1;
    return block;
}

void backing_free(struct backing *backing, uint32_t block)
{
    if (block >= backing->size || !bitmap_get(backing->map, block))
        panic("%s: block %u was freed, but is not in use", backing->name, block);
    bitmap_clear(backing->map, block);
    backing->used--;
}

void backing_submit(struct backing *backing, uint32_t block, struct request *request)
{
    assert(block < backing->size);
    request->block = backing->first + block;
    request->to_swap = backing == &swap_area;
    device_submit(backing->device, request);
}

void backing_drain_writes(void)
{
    device_hurry_all(file_store.device);
    device_hurry_all(swap_area.device);
    device_wait_for_writes();
}
