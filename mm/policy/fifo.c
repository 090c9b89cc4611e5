/* First in, first out: pages join the back of a queue, and the victim is at its front. */
#include "mm/policy/parts/page_queue.h"

static struct page *fifo_victim(struct pool *pool)
{
    return queue_first(pool->state);
}

POLICY(fifo) = {
    .name = "fifo",
    .summary = "evicts the page that was loaded earliest",
    .state_size = sizeof(struct page_queue),
    .init = queue_hook_init,
    .page_in = queue_hook_push_back,
    .page_out = queue_hook_remove,
    .victim = fifo_victim,
    .check = queue_hook_check,
    .next_in_order = queue_hook_next,
    .order = "queue",
    .order_legend = "oldest on top",
    .reason = "it was loaded earliest",
};
