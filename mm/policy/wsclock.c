/*
 * WSClock (Carr and Hennessy, SOSP 1981): a clock whose hand looks for a page that has left the
 * working set.
 *
 *     r = 1                               clear it, note the time, move on
 *     r = 0, noted within the window      in the working set: move on
 *     r = 0, older, modified              write it back, move on
 *     r = 0, older, clean                 the victim
 *
 * What the paper leaves open, or to other parts of the system:
 *   - The time is the pool's, so all the processes that share a pool share it.
 *   - The hand gives up after one turn, or after `scan` pages, which bounds the cost of a fault.
 *     The victim is then the page with the oldest time that it saw (the first, of equals).
 *   - After a whole turn the hand rests just past that victim. After less, it stays where it is:
 *     the pages whose times it has just noted need a turn in which to be used again.
 *   - Suspending a process is left to load control.
 */
#include "mm/policy/policy.h"

enum {
    WINDOW,
    SCAN
};

static uint32_t age(struct pool *pool, struct page *page)
{
    return pool->now - *PAGE_STATE(uint32_t, page);
}

static void note_time(struct pool *pool, struct page *page)
{
    *PAGE_STATE(uint32_t, page) = pool->now;
}

static struct page *wsclock_victim(struct pool *pool)
{
    struct page *oldest = NULL;
    uint32_t past_oldest = 0;
    for (uint32_t left = MIN(pool->pages, pool->params[SCAN]); left > 0; left--) {
        struct page *page = pool_advance_hand(pool);
        if (page_referenced(page)) {
            page_clear_referenced(page);
            note_time(pool, page);
        } else if (age(pool, page) > pool->params[WINDOW]) {
            if (!page_modified(page))
                return page;
            page_clean(page);
        }
        if (!oldest || age(pool, page) > age(pool, oldest)) {
            oldest = page;
            past_oldest = pool->hand;
        }
    }
    if (pool->pages <= pool->params[SCAN])
        pool->hand = past_oldest;
    return oldest;
}

static void wsclock_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "%d%d,%u", page_referenced(page), page_modified(page), age(pool, page) - 1);
}

static void wsclock_explain(struct pool *pool, struct page *page, char *text, size_t size)
{
    if (age(pool, page) > pool->params[WINDOW])
        format(text, size, "it is clean, and its age of %u is beyond the window", age(pool, page));
    else
        format(text, size, "the hand found no page beyond the window, and none older than it");
}

POLICY(wsclock) = {
    .name = "wsclock",
    .summary = "clock that looks for a clean page outside the working set",
    .params = {[WINDOW] = {"window", "time that a page stays in the working set", 10, 0,
                           LONGEST_TIME},
               [SCAN] = {"scan", "most pages that the hand examines for one victim", 32, 1,
                         UINT32_MAX}},
    .page_in = note_time,
    .victim = wsclock_victim,
    .shows_hand = true,
    .describe = wsclock_describe,
    .legend = "r and m bits, age of its noted time",
    .explain = wsclock_explain,
    .when_sampled = "counts time in milliseconds, so many pages tie for oldest, and on a loop it "
                    "can differ widely from its replay",
};
