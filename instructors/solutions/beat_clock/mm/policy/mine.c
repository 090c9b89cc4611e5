/*
 * Lab 3: imitate OPT, with a guess in place of the future.
 *
 * Each page has a gap: a running mean of the times between its uses, which a ghost keeps while the
 * page is out. The page is expected back one gap after its last use. But the longer it has been
 * idle, the less that is to be believed, so the wait is never taken as less than half the idle
 * time.
 *
 *     hot      cold pages have long gaps, so they go first
 *     loop     all gaps are equal, so the page that was just used goes
 *     phases   the pages of the last phase have been idle longest
 */
#include "mm/policy/parts/ghosts.h"

#define GHOSTS_PER_FRAME 8

struct mine_page {
    uint32_t last_use;
    uint32_t gap; /* 0 until the second use */
    uint32_t uses;
};

static struct mine_page *state_of(struct page *page)
{
    return PAGE_STATE(struct mine_page, page);
}

static void mine_init(struct pool *pool)
{
    ghosts_init(pool->state);
}

static void mine_destroy(struct pool *pool)
{
    ghosts_destroy(pool->state);
}

static void mine_in(struct pool *pool, struct page *page)
{
    struct ghost *ghost = ghosts_find(pool->state, page->id);
    *state_of(page) = (struct mine_page){.last_use = pool->now};
    if (ghost) {
        *state_of(page) = (struct mine_page){ghost->notes[0], ghost->notes[1], ghost->notes[2]};
        ghosts_forget(pool->state, ghost);
    }
}

static void mine_used(struct pool *pool, struct page *page)
{
    struct mine_page *state = state_of(page);
    uint32_t weight = MIN(state->uses, 8u);
    if (weight)
        state->gap = (state->gap * (weight - 1) + pool->now - state->last_use) / weight;
    state->last_use = pool->now;
    state->uses++;
}

static void mine_out(struct pool *pool, struct page *page, bool evicted)
{
    struct ghosts *ghosts = pool->state;
    struct mine_page *state = state_of(page);
    if (evicted)
        ghosts_add(ghosts, page->id, (uint32_t[]){state->last_use, state->gap, state->uses}, 3);
    if (ghosts->count > GHOSTS_PER_FRAME * pool->quota)
        ghosts_forget(ghosts, ghosts_oldest(ghosts));
}

static uint32_t expected_wait(struct pool *pool, struct page *page)
{
    struct mine_page *state = state_of(page);
    uint32_t idle = pool->now - state->last_use;
    return MAX(state->gap - MIN(state->gap, idle), idle / 2);
}

static struct page *mine_victim(struct pool *pool)
{
    struct page *victim = NULL;
    pool_for_each(page, pool)
        if (!victim || expected_wait(pool, page) > expected_wait(pool, victim))
            victim = page;
    return victim;
}

POLICY(mine) = {
    .name = "mine",
    .summary = "the page that is expected back last",
    .state_size = sizeof(struct ghosts),
    .init = mine_init,
    .destroy = mine_destroy,
    .page_in = mine_in,
    .page_used = mine_used,
    .page_out = mine_out,
    .victim = mine_victim,
};
