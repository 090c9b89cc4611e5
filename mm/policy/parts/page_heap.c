#include "mm/policy/parts/page_heap.h"

static void place(struct heap_item *heap, uint32_t position, struct page *page, uint64_t key)
{
    heap[position].key = key;
    heap[position].page = page;
    heap[page->slot].position_of_slot = position;
}

/* Moves the gap at `at` up or down until `key` belongs there, and fills it. */
static void settle(struct heap_item *heap, uint32_t length, uint32_t at, struct page *page,
                   uint64_t key)
{
    while (at > 0 && key < heap[(at - 1) / 2].key) {
        uint32_t parent = (at - 1) / 2;
        place(heap, at, heap[parent].page, heap[parent].key);
        at = parent;
    }
    for (uint32_t child; (child = 2 * at + 1) < length; at = child) {
        if (child + 1 < length && heap[child + 1].key < heap[child].key)
            child++;
        if (key <= heap[child].key)
            break;
        place(heap, at, heap[child].page, heap[child].key);
    }
    place(heap, at, page, key);
}

void heap_insert(struct pool *pool, struct page *page, uint64_t key)
{
    settle(pool->array, pool->pages, pool->pages - 1, page, key);
}

void heap_update(struct pool *pool, struct page *page, uint64_t key)
{
    struct heap_item *heap = pool->array;
    settle(heap, pool->pages, heap[page->slot].position_of_slot, page, key);
}

uint32_t heap_rank(struct pool *pool, struct page *page)
{
    struct heap_item *heap = pool->array;
    return (uint32_t)(heap[heap[page->slot].position_of_slot].key >> 32);
}

struct page *heap_hook_least(struct pool *pool)
{
    struct heap_item *heap = pool->array;
    return heap[0].page;
}

void heap_hook_remove(struct pool *pool, struct page *page, bool evicted)
{
    struct heap_item *heap = pool->array;
    uint32_t last = pool->pages - 1;
    if (heap[last].page != page)
        settle(heap, last, heap[page->slot].position_of_slot, heap[last].page, heap[last].key);
}

bool heap_hook_check(struct pool *pool)
{
    struct heap_item *heap = pool->array;
    for (uint32_t at = 0; at < pool->pages; at++) {
        struct page *page = heap[at].page;
        if (!page || !pool_holds(pool, page) || heap[page->slot].position_of_slot != at)
            return false;
        if (at > 0 && heap[at].key < heap[(at - 1) / 2].key)
            return false;
    }
    return true;
}
