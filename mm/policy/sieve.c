/*
 * SIEVE (Zhang, Yang, Yue, Vigfusson and Rashmi, NSDI 2024). Pages stay in the order of their
 * loading. A hand moves from old to new, unmarks the visited pages and evicts the first other one.
 * Clock puts a new page just behind its hand; here it joins the new end, so the hand reaches it
 * sooner and pages that are used only once leave early.
 */
#include "mm/policy/parts/page_queue.h"

struct sieve {
    struct page_queue queue; /* oldest first */
    struct page *hand;       /* NULL stands for the oldest */
};

struct sieve_page {
    struct list link;
    struct reuse visited;
};

static struct reuse *visited(struct page *page)
{
    return &PAGE_STATE(struct sieve_page, page)->visited;
}

static struct page *under_hand(struct sieve *sieve)
{
    return sieve->hand ? sieve->hand : queue_first(&sieve->queue);
}

static void sieve_used(struct pool *pool, struct page *page)
{
    reuse_note(visited(page));
    pool->hand = under_hand(pool->state)->slot; /* only for displays */
}

static void sieve_preset(struct pool *pool, struct page *page)
{
    struct sieve *sieve = pool->state;
    reuse_preset(visited(page), page);
    if (pool->hand == page->slot)
        sieve->hand = page;
}

static void sieve_out(struct pool *pool, struct page *page, bool evicted)
{
    struct sieve *sieve = pool->state;
    if (sieve->hand == page)
        sieve->hand = queue_next(&sieve->queue, page);
    queue_remove(&sieve->queue, page);
}

static struct page *sieve_victim(struct pool *pool)
{
    struct sieve *sieve = pool->state;
    for (;;) {
        sieve->hand = under_hand(sieve);
        pool_show_visit(pool, sieve->hand);
        if (!reuse_take(visited(sieve->hand)))
            return sieve->hand;
        sieve->hand = queue_next(&sieve->queue, sieve->hand);
    }
}

static void sieve_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "%d", visited(page)->set);
}

POLICY(sieve) = {
    .name = "sieve",
    .summary = "a hand sifts a FIFO queue for a page that has not been used again",
    .state_size = sizeof(struct sieve),
    .init = queue_hook_init,
    .page_in = queue_hook_push_back,
    .page_used = sieve_used,
    .preset = sieve_preset,
    .page_out = sieve_out,
    .victim = sieve_victim,
    .check = queue_hook_check,
    .shows_hand = true,
    .describe = sieve_describe,
    .legend = "visited bit",
    .next_in_order = queue_hook_next,
    .order = "queue",
    .order_legend = "oldest on top; the hand moves down it",
    .reason = "it is the first unvisited page that the hand found in the queue",
    .when_sampled = "hears of visits late, from samples, so when the pages in use change it can "
                    "keep others than its replay does, and fault more",
};
