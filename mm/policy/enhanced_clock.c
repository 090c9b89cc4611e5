/*
 * Enhanced clock, or enhanced second chance. Evicting a modified page costs a write, so the hand
 * gives such a page one more round, and has it written back meanwhile:
 *
 *     (r, m)    1m -> 0m    01 -> 00, written back    00 -> the victim
 */
#include "mm/policy/policy.h"

static struct page *enhanced_victim(struct pool *pool)
{
    for (;;) {
        struct page *page = pool_advance_hand(pool);
        if (page_referenced(page))
            page_clear_referenced(page);
        else if (page_modified(page))
            page_clean(page);
        else
            return page;
    }
}

static void enhanced_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "%d%d", page_referenced(page), page_modified(page));
}

POLICY(enhanced_clock) = {
    .name = "enhanced-clock",
    .alias = "enhanced-second-chance",
    .summary = "clock that writes a modified page back and passes over it",
    .victim = enhanced_victim,
    .shows_hand = true,
    .describe = enhanced_describe,
    .legend = "r and m bits",
    .reason = "it is the first page that the hand found with r = 0 and m = 0",
};
