/* Least recently used. Each use moves a page to the top of a stack; the victim is at the bottom. */
#include "mm/policy/parts/page_queue.h"

static void lru_used(struct pool *pool, struct page *page)
{
    queue_remove(pool->state, page);
    queue_push_front(pool->state, page);
}

static struct page *lru_victim(struct pool *pool)
{
    return queue_last(pool->state);
}

POLICY(lru) = {
    .name = "lru",
    .summary = "evicts the least recently used page",
    .state_size = sizeof(struct page_queue),
    .init = queue_hook_init,
    .page_in = queue_hook_push_front,
    .page_used = lru_used,
    .page_out = queue_hook_remove,
    .victim = lru_victim,
    .check = queue_hook_check,
    .next_in_order = queue_hook_next,
    .order = "stack",
    .order_legend = "most recently used on top",
    .reason = "it is the least recently used, at the bottom of the stack",
};
