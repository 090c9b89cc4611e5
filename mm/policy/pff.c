/*
 * Page-fault frequency (Chu and Opderbeck, 1972). Faults that come close together add frames. A
 * fault that comes more than tau after the previous one shows that there are frames to spare, and
 * only the pages used since that previous fault stay. If memory runs out, the least recently used
 * page goes.
 */
#include "mm/policy/parts/recency.h"

struct pff {
    struct page_queue stack;
    uint32_t last_fault;
    uint32_t keep_from; /* pages last used before this time are surplus */
};

static void pff_in(struct pool *pool, struct page *page)
{
    struct pff *pff = pool->state;
    if (pool->now - pff->last_fault > pool->params[0])
        pff->keep_from = pff->last_fault + 1;
    pff->last_fault = pool->now;
    recency_hook_push(pool, page);
}

static struct page *pff_surplus(struct pool *pool)
{
    struct pff *pff = pool->state;
    struct page *oldest = recency_hook_oldest(pool);
    return recency_last_use(oldest) < pff->keep_from ? oldest : NULL;
}

POLICY(pff) = {
    .name = "pff",
    .summary = "grows while faults are frequent, and sheds unused pages when they are not",
    .params = {{"tau", "time between faults beyond which pages are shed", 100, 0, LONGEST_TIME}},
    .state_size = sizeof(struct pff),
    .init = queue_hook_init,
    .page_in = pff_in,
    .page_used = recency_hook_used,
    .page_out = queue_hook_remove,
    .victim = recency_hook_oldest,
    .surplus = pff_surplus,
    .check = queue_hook_check,
    .describe = recency_hook_describe,
    .legend = "references since its last use",
    .reason = "the previous fault was more than tau ago, and it has not been used since",
};
