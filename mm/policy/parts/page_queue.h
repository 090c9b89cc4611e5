/*
 * A queue of a pool's pages, for policies that keep them in an order. The link is the first member
 * of a page's state, so a policy with more to keep starts its structure with a `struct list`.
 */
#pragma once

#include "mm/policy/policy.h"

struct page_queue {
    struct list list;
    uint32_t length;
};

static inline struct list *queue_link(struct page *page)
{
    return PAGE_STATE(struct list, page);
}

static inline void queue_init(struct page_queue *queue)
{
    list_init(&queue->list);
    queue->length = 0;
}

/* The page behind `page`, or the first page if that is NULL. NULL at the end. */
static inline struct page *queue_next(struct page_queue *queue, struct page *page)
{
    struct list *link = page ? queue_link(page)->next : queue->list.next;
    return link == &queue->list ? NULL : PAGE_OF(link);
}

/* The queue must not be empty for these two. */
static inline struct page *queue_first(struct page_queue *queue)
{
    return PAGE_OF(queue->list.next);
}

static inline struct page *queue_last(struct page_queue *queue)
{
    return PAGE_OF(queue->list.prev);
}

static inline void queue_push_front(struct page_queue *queue, struct page *page)
{
    list_push_front(&queue->list, queue_link(page));
    queue->length++;
}

static inline void queue_push_back(struct page_queue *queue, struct page *page)
{
    list_push_back(&queue->list, queue_link(page));
    queue->length++;
}

static inline void queue_remove(struct page_queue *queue, struct page *page)
{
    list_remove(queue_link(page));
    queue->length--;
}

/* Whether the queue is as long as it says, and holds only pages of the pool. */
static inline bool queue_is_sound(struct page_queue *queue, struct pool *pool)
{
    uint32_t length = 0;
    for (struct page *page = queue_next(queue, NULL); page; page = queue_next(queue, page))
        if (++length > queue->length || !pool_holds(pool, page))
            return false;
    return length == queue->length;
}

/* For a policy that divides its pages between two queues: whether they are sound and complete. */
static inline bool queues_hold_pool(struct page_queue *a, struct page_queue *b, struct pool *pool)
{
    return a->length + b->length == pool->pages && queue_is_sound(a, pool) &&
           queue_is_sound(b, pool);
}

/* Like queue_next, over `a` and then `b`. */
static inline struct page *queues_next(struct page_queue *a, struct page_queue *b,
                                       struct page *page)
{
    struct list *link = page ? queue_link(page)->next : a->list.next;
    if (link == &a->list)
        link = b->list.next;
    return link == &b->list ? NULL : PAGE_OF(link);
}

/* Ready-made hooks for a policy whose state is, or starts with, one queue of all its pages. */

static inline void queue_hook_init(struct pool *pool)
{
    queue_init(pool->state);
}

static inline void queue_hook_push_back(struct pool *pool, struct page *page)
{
    queue_push_back(pool->state, page);
}

static inline void queue_hook_push_front(struct pool *pool, struct page *page)
{
    queue_push_front(pool->state, page);
}

static inline void queue_hook_remove(struct pool *pool, struct page *page, bool evicted)
{
    queue_remove(pool->state, page);
}

static inline struct page *queue_hook_next(struct pool *pool, struct page *page)
{
    return queue_next(pool->state, page);
}

static inline bool queue_hook_check(struct pool *pool)
{
    struct page_queue *queue = pool->state;
    return queue->length == pool->pages && queue_is_sound(queue, pool);
}
