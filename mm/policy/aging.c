/*
 * Aging, or additional reference bits. At each tick a page's 8-bit history shifts right and takes
 * the r bit at the top, so a larger history means more recent use. The victim has the lowest
 * (r, history), and of equals it was loaded earliest.
 */
#include "mm/policy/parts/ticking.h"

#define HISTORY_BITS 8

static uint32_t aging_rank(struct page *page)
{
    uint32_t r = page_referenced(page);
    return r << HISTORY_BITS | PAGE_STATE(struct ticking_page, page)->history;
}

static bool aging_shift(struct page *page)
{
    struct ticking_page *state = PAGE_STATE(struct ticking_page, page);
    state->history = (uint8_t)(aging_rank(page) >> 1);
    page_clear_referenced(page);
    return state->history != 0;
}

static void aging_init(struct pool *pool)
{
    struct ticking *ticking = pool->state;
    *ticking = (struct ticking){LIST_INIT(ticking->active), .rank = aging_rank, .age = aging_shift};
}

static void aging_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "%s", page_referenced(page) ? "r " : "");
    for (int bit = HISTORY_BITS - 1; bit >= 0; bit--)
        format_append(text, size, "%u", aging_rank(page) >> bit & 1);
}

static void aging_explain(struct pool *pool, struct page *page, char *text, size_t size)
{
    char history[HISTORY_BITS + 3];
    aging_describe(pool, page, history, sizeof history);
    format(text, size, "it was loaded earliest of the pages with the lowest history, %s", history);
}

POLICY(aging) = {
    .name = "aging",
    .alias = "additional-reference-bits",
    .summary = "evicts the page with the lowest 8-bit history of r bits",
    .params = {{"tick", "time between shifts of the histories", 1, 1, LONGEST_TIME}},
    .state_size = sizeof(struct ticking),
    .array_item_size = sizeof(struct heap_item),
    .init = aging_init,
    .page_in = ticking_hook_in,
    .page_used = ticking_hook_used,
    .page_out = ticking_hook_out,
    .tick = ticking_hook_tick,
    .victim = ticking_hook_victim,
    .check = heap_hook_check,
    .describe = aging_describe,
    .legend = "history, after an r if that bit is set",
    .explain = aging_explain,
};
