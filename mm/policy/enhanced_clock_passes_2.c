/*
 * enhanced-clock:passes=2, the enhanced clock of books in which only the victim is written back.
 * The hand repeats two passes round the frames until one of them finds a page:
 *
 *     first     look for (r, m) = 00, and change nothing
 *     second    look for (r, m) = 01, and clear r in each page that is passed
 *
 * If every page is modified, each fault costs a whole first pass.
 */
#include "mm/policy/policy.h"

static struct page *two_pass_victim(struct pool *pool)
{
    for (;;) {
        for (uint32_t left = pool->pages; left > 0; left--) {
            struct page *page = pool_advance_hand(pool);
            if (!page_referenced(page) && !page_modified(page))
                return page;
        }
        for (uint32_t left = pool->pages; left > 0; left--) {
            struct page *page = pool_advance_hand(pool);
            if (!page_referenced(page))
                return page;
            page_clear_referenced(page);
        }
    }
}

static void two_pass_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "%d%d", page_referenced(page), page_modified(page));
}

static void two_pass_explain(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "it is the first page that the hand found with r = 0 and m = %s",
           page_modified(page) ? "1, after a pass that found none with r = 0 and m = 0" : "0");
}

POLICY(enhanced_clock_passes_2) = {
    .name = "enhanced-clock",
    .is_variant = true,
    .summary = "clock that looks for a clean unreferenced page, and then for a modified one",
    .params = {{"passes", "with 2, one pass seeks (r, m) = 00 and the next 01", 1, 1, 2}},
    .victim = two_pass_victim,
    .shows_hand = true,
    .describe = two_pass_describe,
    .legend = "r and m bits",
    .explain = two_pass_explain,
};
