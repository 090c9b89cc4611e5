/*
 * Not used recently. The r and m bits sort pages into four classes, 00, 01, 10 and 11, and the
 * victim is the earliest loaded page of the lowest class. Each tick clears every r bit.
 */
#include "mm/policy/parts/ticking.h"

static uint32_t nur_class(struct page *page)
{
    return 2u * page_referenced(page) + page_modified(page);
}

static bool nur_age(struct page *page)
{
    page_clear_referenced(page);
    return false;
}

static void nur_init(struct pool *pool)
{
    struct ticking *ticking = pool->state;
    *ticking = (struct ticking){LIST_INIT(ticking->active), .rank = nur_class, .age = nur_age};
}

static void nur_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "%d%d", page_referenced(page), page_modified(page));
}

static void nur_explain(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "it was loaded earliest in the lowest class, r = %d and m = %d",
           page_referenced(page), page_modified(page));
}

POLICY(nur) = {
    .name = "nur",
    .alias = "nru",
    .summary = "evicts from the lowest class of r and m bits",
    .params = {{"tick", "time between clearings of the r bits", 4, 1, LONGEST_TIME}},
    .state_size = sizeof(struct ticking),
    .array_item_size = sizeof(struct heap_item),
    .init = nur_init,
    .page_in = ticking_hook_in,
    .page_used = ticking_hook_used,
    .page_out = ticking_hook_out,
    .tick = ticking_hook_tick,
    .victim = ticking_hook_victim,
    .check = heap_hook_check,
    .describe = nur_describe,
    .legend = "r and m bits",
    .explain = nur_explain,
};
