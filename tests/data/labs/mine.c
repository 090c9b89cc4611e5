/* Lab 3: pages earn credits by use, and a hand that jumps at random takes them away. */
#include "lib/random.h"
#include "mm/policy/policy.h"

#define MOST_CREDITS 6

struct mine_page {
    uint32_t credits;
};

static void mine_used(struct pool *pool, struct page *page)
{
    struct mine_page *state = PAGE_STATE(struct mine_page, page);
    state->credits = MIN(state->credits + 1, MOST_CREDITS);
}

static struct page *mine_victim(struct pool *pool)
{
    for (;;) {
        struct page *page = pool->slots[random_below(&pool->random, pool->slot_count)];
        if (page && PAGE_STATE(struct mine_page, page)->credits-- <= 1)
            return page;
    }
}

POLICY(mine) = {
    .name = "mine",
    .summary = "credits, and a hand that jumps at random",
    .page_used = mine_used,
    .victim = mine_victim,
};
