/* Clock with more patience: the hand must find a page unreferenced n times running. */
#include "mm/policy/policy.h"

static struct page *nth_victim(struct pool *pool)
{
    for (;;) {
        struct page *page = pool_advance_hand(pool);
        uint32_t *passes = PAGE_STATE(uint32_t, page);
        if (page_referenced(page)) {
            page_clear_referenced(page);
            *passes = 0;
        } else if (++*passes >= pool->params[0]) {
            return page;
        }
    }
}

static void nth_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "%d,%u", page_referenced(page), *PAGE_STATE(uint32_t, page));
}

POLICY(nth_chance) = {
    .name = "nth-chance",
    .summary = "clock that must find a page unreferenced n times running",
    .params = {{"n", "passes of the hand that an unreferenced page is given", 2, 1, 1000}},
    .victim = nth_victim,
    .shows_hand = true,
    .describe = nth_describe,
    .legend = "r bit, passes that found it unreferenced",
    .reason = "it is the first page that the hand found unreferenced n times running",
};
