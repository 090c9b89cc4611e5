/*
 * A stack of a pool's pages, most recently used on top, each with the time of its last use. The
 * policy's state is, or starts with, a struct page_queue; a page's state is a struct recency.
 */
#pragma once

#include "mm/policy/parts/page_queue.h"

struct recency {
    struct list link;
    uint32_t last_use;
};

static inline uint32_t recency_last_use(struct page *page)
{
    return PAGE_STATE(struct recency, page)->last_use;
}

static inline void recency_hook_push(struct pool *pool, struct page *page)
{
    PAGE_STATE(struct recency, page)->last_use = pool->now;
    queue_push_front(pool->state, page);
}

static inline void recency_hook_used(struct pool *pool, struct page *page)
{
    page_clear_referenced(page);
    queue_remove(pool->state, page);
    recency_hook_push(pool, page);
}

/* The page unused for longest. A set r bit is a use that no sample has reported yet. */
static inline struct page *recency_hook_oldest(struct pool *pool)
{
    while (page_referenced(queue_last(pool->state)))
        recency_hook_used(pool, queue_last(pool->state));
    return queue_last(pool->state);
}

static inline void recency_hook_describe(struct pool *pool, struct page *page, char *text,
                                         size_t size)
{
    format(text, size, "%u", pool->now - 1 - recency_last_use(page));
}
