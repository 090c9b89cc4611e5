/*
 * Least frequently used. A page's count starts again each time that it is loaded. Of equal counts,
 * the least recently used page goes.
 */
#include "mm/policy/parts/page_heap.h"

struct lfu {
    uint32_t events; /* orders uses that share one time */
};

static void lfu_in(struct pool *pool, struct page *page)
{
    struct lfu *lfu = pool->state;
    heap_insert(pool, page, heap_key(0, lfu->events++));
}

static void lfu_used(struct pool *pool, struct page *page)
{
    struct lfu *lfu = pool->state;
    heap_update(pool, page, heap_key(heap_rank(pool, page) + 1, lfu->events++));
}

static void lfu_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "%u", heap_rank(pool, page));
}

static void lfu_explain(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "it is the least recently used of the pages with the lowest count, %u",
           heap_rank(pool, page));
}

POLICY(lfu) = {
    .name = "lfu",
    .summary = "evicts the page used least often since it was loaded",
    .state_size = sizeof(struct lfu),
    .array_item_size = sizeof(struct heap_item),
    .page_in = lfu_in,
    .page_used = lfu_used,
    .page_out = heap_hook_remove,
    .victim = heap_hook_least,
    .check = heap_hook_check,
    .describe = lfu_describe,
    .legend = "uses since it was loaded",
    .explain = lfu_explain,
};
