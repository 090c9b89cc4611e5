/*
 * Most frequently used, on the argument that a page with a low count has only just arrived. Of
 * equal counts, the least recently used page goes.
 */
#include "mm/policy/parts/page_heap.h"

/* The heap gives its least key, so a page's rank starts at the top and falls with each use. */
#define UNUSED_RANK UINT32_MAX

static uint32_t count(struct pool *pool, struct page *page)
{
    return UNUSED_RANK - heap_rank(pool, page);
}

/* The pool's state is a counter, which orders uses that share one time. */
static uint64_t key_for(struct pool *pool, uint32_t uses)
{
    uint32_t *events = pool->state;
    return heap_key(UNUSED_RANK - uses, ++*events);
}

static void mfu_in(struct pool *pool, struct page *page)
{
    heap_insert(pool, page, key_for(pool, 0));
}

static void mfu_used(struct pool *pool, struct page *page)
{
    heap_update(pool, page, key_for(pool, count(pool, page) + 1));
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
