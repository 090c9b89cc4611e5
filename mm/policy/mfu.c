/*
 * Most frequently used, on the argument that a page with a low count has only just arrived. Of
 * equal counts, the least recently used page goes, or in the variant mfu:ties=fifo the one that was
 * loaded first.
 */
#include "mm/policy/parts/page_heap.h"

/* The heap gives its least key, so a page's rank starts at the top and falls with each use. */
#define UNUSED_RANK UINT32_MAX

static uint32_t count(struct pool *pool, struct page *page)
{
    return UNUSED_RANK - heap_rank(pool, page);
}

/* The pool's state is a counter, which orders loads and uses that share one time. */
static uint32_t next_event(struct pool *pool)
{
    return ++*(uint32_t *)pool->state;
}

static void mfu_in(struct pool *pool, struct page *page)
{
    uint32_t *loaded = PAGE_STATE(uint32_t, page);
    *loaded = next_event(pool);
    heap_insert(pool, page, heap_key(UNUSED_RANK, *loaded));
}

static void mfu_used(struct pool *pool, struct page *page)
{
    bool ties_by_loading = pool->params[0];
    uint32_t tie = ties_by_loading ? *PAGE_STATE(uint32_t, page) : next_event(pool);
    heap_update(pool, page, heap_key(heap_rank(pool, page) - 1, tie));
}

static void mfu_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "%u", count(pool, page));
}

POLICY(mfu) = {
    .name = "mfu",
    .summary = "evicts the page used most often since it was loaded",
    .state_size = sizeof(uint32_t),
    .array_item_size = sizeof(struct heap_item),
    .page_in = mfu_in,
    .page_used = mfu_used,
    .page_out = heap_hook_remove,
    .victim = heap_hook_least,
    .check = heap_hook_check,
    .describe = mfu_describe,
    .legend = "uses since it was loaded",
    .reason = "it is the least recently used of the pages with the highest count",
};

POLICY(mfu_ties_fifo) = {
    .name = "mfu",
    .is_variant = true,
    .summary = "evicts the page used most often, and of several the one loaded first",
    .params = {{"ties", "who goes among equal counts: lru is 0, and fifo is 1", 0, 0, 1}},
    .state_size = sizeof(uint32_t),
    .array_item_size = sizeof(struct heap_item),
    .page_in = mfu_in,
    .page_used = mfu_used,
    .page_out = heap_hook_remove,
    .victim = heap_hook_least,
    .check = heap_hook_check,
    .describe = mfu_describe,
    .legend = "uses since it was loaded",
    .reason = "it is the earliest loaded of the pages with the highest count",
};
