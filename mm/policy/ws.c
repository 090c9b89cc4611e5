/*
 * The working set (Denning, 1968). After the reference at time t, the resident pages are those used
 * in [t - window, t]. If memory runs out first, the least recently used page goes.
 */
#include "mm/policy/parts/recency.h"

static struct page *ws_surplus(struct pool *pool)
{
    struct page *oldest = recency_hook_oldest(pool);
    /* t is the time of the latest use: pool->now has already moved on. */
    uint32_t t = recency_last_use(queue_first(pool->state));
    return t - recency_last_use(oldest) > pool->params[0] ? oldest : NULL;
}

POLICY(ws) = {
    .name = "ws",
    .alias = "working-set",
    .summary = "keeps the pages used within the window",
    .params = {{"window", "time that a page stays after its last use", 100, 0, LONGEST_TIME,
                .other_name = "delta", .other_excess = 1}},
    .state_size = sizeof(struct page_queue),
    .init = queue_hook_init,
    .page_in = recency_hook_push,
    .page_used = recency_hook_used,
    .page_out = queue_hook_remove,
    .victim = recency_hook_oldest,
    .surplus = ws_surplus,
    .check = queue_hook_check,
    .describe = recency_hook_describe,
    .legend = "references since its last use",
    .reason = "its last use has slid out of the window",
};
