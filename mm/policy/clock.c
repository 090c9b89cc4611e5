/*
 * Clock, or second chance (Corbató, 1968). A hand goes round the frames. A page that has been
 * referenced loses its r bit and is passed over; the first page that has not is the victim.
 */
#include "mm/policy/policy.h"

static struct page *clock_victim(struct pool *pool)
{
    for (;;) {
        struct page *page = pool_advance_hand(pool);
        if (!page_referenced(page))
            return page;
        page_clear_referenced(page);
    }
}

static void clock_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "%d", page_referenced(page));
}

POLICY(clock) = {
    .name = "clock",
    .alias = "second-chance",
    .summary = "a hand clears r bits until it finds a page without one",
    .victim = clock_victim,
    .shows_hand = true,
    .describe = clock_describe,
    .legend = "r bit",
    .reason = "it is the first page that the hand found with r = 0",
};
