#include "mm/policy/parts/ticking.h"

static void rerank(struct pool *pool, struct page *page)
{
    struct ticking *ticking = pool->state;
    uint32_t rank = ticking->rank(page);
    if (rank != heap_rank(pool, page))
        heap_update(pool, page, heap_key(rank, PAGE_STATE(struct ticking_page, page)->loaded));
}

void ticking_hook_in(struct pool *pool, struct page *page)
{
    struct ticking *ticking = pool->state;
    struct ticking_page *state = PAGE_STATE(struct ticking_page, page);
    state->loaded = ticking->loads++;
    list_push_back(&ticking->active, &state->link);
    /* Its bits are not set yet. It ranks last until they are read. */
    heap_insert(pool, page, heap_key(UINT32_MAX, state->loaded));
}

void ticking_hook_used(struct pool *pool, struct page *page)
{
    struct ticking *ticking = pool->state;
    struct ticking_page *state = PAGE_STATE(struct ticking_page, page);
    if (list_empty(&state->link))
        list_push_back(&ticking->active, &state->link);
    rerank(pool, page);
}

void ticking_hook_out(struct pool *pool, struct page *page, bool evicted)
{
    list_remove(&PAGE_STATE(struct ticking_page, page)->link);
    heap_hook_remove(pool, page, evicted);
}

/* Several ticks that pass between two samples count as one: nothing was learnt in between. */
void ticking_hook_tick(struct pool *pool)
{
    struct ticking *ticking = pool->state;
    uint32_t ticks = (pool->now - pool->tick_origin) / pool->params[0];
    if (ticks == ticking->ticks)
        return;
    ticking->ticks = ticks;
    list_for_each_safe(state, &ticking->active, struct ticking_page, link) {
        if (!ticking->age(PAGE_OF(state)))
            list_remove(&state->link);
        rerank(pool, PAGE_OF(state));
    }
}

/* A page may have been used since the last sample, so its rank is read again before it is named. */
struct page *ticking_hook_victim(struct pool *pool)
{
    struct ticking *ticking = pool->state;
    for (;;) {
        struct page *page = heap_hook_least(pool);
        if (ticking->rank(page) == heap_rank(pool, page))
            return page;
        ticking_hook_used(pool, page);
    }
}
