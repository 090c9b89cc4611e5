/* Any page, by chance: the baseline that a policy's bookkeeping must beat. */
#include "lib/random.h"
#include "mm/policy/policy.h"

static struct page *random_victim(struct pool *pool)
{
    for (;;) {
        struct page *page = pool->slots[random_below(&pool->random, pool->slot_count)];
        if (page)
            return page;
    }
}

POLICY(random) = {
    .name = "random",
    .summary = "evicts any page, drawn from the seed",
    .victim = random_victim,
    .reason = "it was drawn at random",
};
