/*
 * A binary heap of all of a pool's pages, least key first, for policies that rank them. It lives
 * in pool->array: the policy sets .array_item_size = sizeof(struct heap_item), calls heap_insert
 * from page_in, and makes heap_hook_remove its page_out.
 */
#pragma once

#include "mm/policy/policy.h"

/* Two arrays in one: the heap, indexed by position, and the positions, indexed by slot. */
struct heap_item {
    uint64_t key;
    struct page *page;
    uint32_t position_of_slot;
};

/* A key that orders by `rank`, and equal ranks by `tie`. */
static inline uint64_t heap_key(uint32_t rank, uint32_t tie)
{
    return (uint64_t)rank << 32 | tie;
}

void heap_insert(struct pool *pool, struct page *page, uint64_t key);
void heap_update(struct pool *pool, struct page *page, uint64_t key);
/* The first half of the page's key. */
uint32_t heap_rank(struct pool *pool, struct page *page);

struct page *heap_hook_least(struct pool *pool);
void heap_hook_remove(struct pool *pool, struct page *page, bool evicted);
bool heap_hook_check(struct pool *pool);
