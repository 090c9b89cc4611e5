/*
 * Last in, first out: the victim is the newest page. So the first pages to come in stay for good,
 * and all the others take turns in one frame.
 */
#include "mm/policy/parts/page_queue.h"

static struct page *lifo_victim(struct pool *pool)
{
    return queue_first(pool->state);
}

POLICY(lifo) = {
    .name = "lifo",
    .summary = "evicts the page that was loaded last",
    .state_size = sizeof(struct page_queue),
    .init = queue_hook_init,
    .page_in = queue_hook_push_front,
    .page_out = queue_hook_remove,
    .victim = lifo_victim,
    .check = queue_hook_check,
    .next_in_order = queue_hook_next,
    .order = "stack",
    .order_legend = "newest on top",
    .reason = "it was loaded last",
    .when_sampled = "keeps for good the pages with which programs start, so it has fewer frames "
                    "to work with than its replay",
};
