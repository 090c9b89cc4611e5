/*
 * LRU-K (O'Neil, O'Neil and Weikum, SIGMOD 1993). The victim is the page whose k-th latest use is
 * the oldest, so one use is not enough to displace a page that is used regularly.
 *
 * What the paper leaves open:
 *   - Pages with fewer than k uses go first, the least recently used of them first.
 *   - The correlated reference period is zero: every use counts.
 *   - History is retained by number, not by time: for the last `history` x frames evicted pages
 *     that have not come back.
 */
#include "mm/policy/parts/ghosts.h"
#include "mm/policy/parts/page_heap.h"

#define MAX_K 6

enum {
    K,
    HISTORY
};

struct lru_k {
    struct ghosts ghosts;
    uint32_t uses; /* its clock, because several uses can share one time */
};

/* When the page was used, latest first. Zero is never. */
struct lru_k_page {
    uint32_t used[MAX_K];
};

static uint32_t *used(struct page *page)
{
    return PAGE_STATE(struct lru_k_page, page)->used;
}

static uint32_t kth_use(struct pool *pool, struct page *page)
{
    return used(page)[pool->params[K] - 1];
}

static void lru_k_init(struct pool *pool)
{
    ghosts_init(pool->state);
}

static void lru_k_destroy(struct pool *pool)
{
    ghosts_destroy(pool->state);
}

static void lru_k_in(struct pool *pool, struct page *page)
{
    struct lru_k *lru = pool->state;
    struct ghost *ghost = ghosts_find(&lru->ghosts, page->id);
    if (ghost) {
        for (uint32_t i = 0; i < pool->params[K]; i++)
            used(page)[i] = ghost->notes[i];
        ghosts_forget(&lru->ghosts, ghost);
    }
    while (lru->ghosts.count > (uint64_t)pool->params[HISTORY] * pool->quota)
        ghosts_forget(&lru->ghosts, ghosts_oldest(&lru->ghosts));
    heap_insert(pool, page, heap_key(kth_use(pool, page), lru->uses + 1));
}

static void lru_k_used(struct pool *pool, struct page *page)
{
    struct lru_k *lru = pool->state;
    for (uint32_t i = pool->params[K] - 1; i > 0; i--)
        used(page)[i] = used(page)[i - 1];
    used(page)[0] = ++lru->uses;
    heap_update(pool, page, heap_key(kth_use(pool, page), lru->uses));
}

static void lru_k_out(struct pool *pool, struct page *page, bool evicted)
{
    if (evicted && pool->params[HISTORY] > 0)
        ghosts_add(pool->state, page->id, used(page), pool->params[K]);
    heap_hook_remove(pool, page, evicted);
}

static void lru_k_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    if (kth_use(pool, page))
        format(text, size, "%u", pool->now - kth_use(pool, page));
    else
        format(text, size, "-");
}

static void lru_k_explain(struct pool *pool, struct page *page, char *text, size_t size)
{
    if (kth_use(pool, page))
        format(text, size, "its k-th latest use is the oldest");
    else
        format(text, size, "it is the least recently used of the pages with fewer than %u uses",
               pool->params[K]);
}

POLICY(lru_k) = {
    .name = "lru-k",
    .summary = "evicts the page whose k-th latest use is the oldest",
    .params = {[K] = {"k", "which use counts, from the latest", 2, 1, MAX_K},
               [HISTORY] = {"history", "evicted pages remembered, for each frame", 8, 0, 1000}},
    .state_size = sizeof(struct lru_k),
    .array_item_size = sizeof(struct heap_item),
    .init = lru_k_init,
    .destroy = lru_k_destroy,
    .page_in = lru_k_in,
    .page_used = lru_k_used,
    .page_out = lru_k_out,
    .victim = heap_hook_least,
    .check = heap_hook_check,
    .describe = lru_k_describe,
    .legend = "references since its k-th latest use, or - if it has had fewer",
    .explain = lru_k_explain,
    .when_sampled = "counts all the uses between two samples as one, and with the daemon on it "
                    "can fault more than its replay",
};
