/*
 * Least frequently used. A page's count starts again each time that it is loaded. Of equal counts,
 * the least recently used page goes, or in the variant lfu:ties=fifo the one that was loaded first.
 */
#include "mm/policy/parts/page_heap.h"

struct lfu {
    uint32_t events; /* orders loads and uses that share one time */
};

struct lfu_page {
    uint32_t loaded; /* the event */
};

static bool ties_by_loading(struct pool *pool)
{
    return pool->params[0];
}

static void lfu_in(struct pool *pool, struct page *page)
{
    struct lfu *lfu = pool->state;
    PAGE_STATE(struct lfu_page, page)->loaded = lfu->events;
    heap_insert(pool, page, heap_key(0, lfu->events++));
}

static void lfu_used(struct pool *pool, struct page *page)
{
    struct lfu *lfu = pool->state;
    uint32_t tie =
        ties_by_loading(pool) ? PAGE_STATE(struct lfu_page, page)->loaded : lfu->events++;
    heap_update(pool, page, heap_key(heap_rank(pool, page) + 1, tie));
}

static void lfu_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "%u", heap_rank(pool, page));
}

static void lfu_explain(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "it is the %s of the pages with the lowest count, %u",
           ties_by_loading(pool) ? "earliest loaded" : "least recently used",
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

POLICY(lfu_ties_fifo) = {
    .name = "lfu",
    .is_variant = true,
    .summary = "evicts the page used least often, and of several the one loaded first",
    .params = {{"ties", "who goes among equal counts: lru is 0, and fifo is 1", 0, 0, 1}},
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
