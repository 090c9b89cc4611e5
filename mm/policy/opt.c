/*
 * The optimal policy (Belady, 1966): evict the page whose next use is farthest away. Only pages
 * that are never used again can tie, and of those the one in the lowest slot goes.
 */
#include "mm/policy/parts/page_heap.h"

static void opt_in(struct pool *pool, struct page *page)
{
    heap_insert(pool, page, UINT64_MAX);
}

static void opt_used(struct pool *pool, struct page *page)
{
    heap_update(pool, page, heap_key(NEVER - pool->next_use, page->slot));
}

static uint32_t next_use(struct pool *pool, struct page *page)
{
    return NEVER - heap_rank(pool, page);
}

static void opt_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    if (next_use(pool, page) == NEVER)
        format(text, size, "-");
    else
        format(text, size, "%u", next_use(pool, page) - pool->now + 1);
}

static void opt_explain(struct pool *pool, struct page *page, char *text, size_t size)
{
    if (next_use(pool, page) == NEVER)
        format(text, size, "it is never used again");
    else
        format(text, size, "its next use is the farthest away, at distance %u",
               next_use(pool, page) - pool->now);
}

POLICY(opt) = {
    .name = "opt",
    .alias = "min optimal",
    .summary = "evicts the page whose next use is farthest away",
    .array_item_size = sizeof(struct heap_item),
    .needs_future = true,
    .page_in = opt_in,
    .page_used = opt_used,
    .page_out = heap_hook_remove,
    .victim = heap_hook_least,
    .check = heap_hook_check,
    .describe = opt_describe,
    .legend = "distance to the next use, or - for never",
    .explain = opt_explain,
};
