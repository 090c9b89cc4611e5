/*
 * Most recently used. It is poor on most programs, but a loop over more pages than there are
 * frames needs the page that it has just used last of all.
 */
#include "mm/policy/parts/recency.h"

static struct page *mru_victim(struct pool *pool)
{
    return queue_first(pool->state);
}

POLICY(mru) = {
    .name = "mru",
    .summary = "evicts the most recently used page",
    .state_size = sizeof(struct page_queue),
    .init = queue_hook_init,
    .page_in = recency_hook_push,
    .page_used = recency_hook_used,
    .page_out = queue_hook_remove,
    .victim = mru_victim,
    .check = queue_hook_check,
    .reason = "it is the most recently used",
    .when_sampled = "cannot see which page was used last: it evicts the newest page, as lifo does, "
                    "or one just sampled, such as the running code",
};
