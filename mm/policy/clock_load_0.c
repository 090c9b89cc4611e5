/*
 * clock:load=0, the clock of books in which a page comes in with r = 0. The hand is that of
 * clock.c, but a page gets its second chance only if it is used again after the fault.
 */
#include "mm/policy/policy.h"

static bool *has_been_used(struct page *page)
{
    return PAGE_STATE(bool, page);
}

/* The processor sets r at the faulting reference too, so that one is undone. */
static void forget_first_use(struct pool *pool, struct page *page)
{
    if (!*has_been_used(page))
        page_clear_referenced(page);
    *has_been_used(page) = true;
}

static void keep_preset_bit(struct pool *pool, struct page *page)
{
    *has_been_used(page) = true;
}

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

POLICY(clock_load_0) = {
    .name = "clock",
    .is_variant = true,
    .summary = "clock in which the faulting reference leaves r at 0",
    .params = {{"load", "the r bit of a page that has just been loaded", 1, 0, 1}},
    .page_used = forget_first_use,
    .preset = keep_preset_bit,
    .victim = clock_victim,
    .shows_hand = true,
    .describe = clock_describe,
    .legend = "r bit",
    .reason = "it is the first page that the hand found with r = 0",
};
