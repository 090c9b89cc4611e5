/* A policy to start from. It evicts the frames in turn, and ignores what it learns about use. */
#include "mm/policy/policy.h"

struct mine_page {
    uint32_t uses;
};

static void mine_used(struct pool *pool, struct page *page)
{
    PAGE_STATE(struct mine_page, page)->uses++;
}

static struct page *mine_victim(struct pool *pool)
{
    return pool_advance_hand(pool);
}

POLICY(mine) = {
    .name = "mine",
    .summary = "my own policy",
    .page_used = mine_used,
    .victim = mine_victim,
};
