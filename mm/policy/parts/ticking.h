/*
 * What nur and aging share. Both rank a page by its r bit and something more, break ties by the
 * order of loading, and change every page at each tick. To keep a tick from costing a pass over all
 * frames, the pages that it would change are kept on a list, and the rest are left alone.
 *
 * The policy's state is a struct ticking, its first parameter is the length of a tick, and its
 * array is the heap of mm/policy/parts/page_heap.h.
 */
#pragma once

#include "mm/policy/parts/page_heap.h"

struct ticking {
    struct list active; /* the pages that the next tick would change */
    uint32_t loads, ticks;
    /* A page's place in the order of eviction, from its bits as they are now. */
    uint32_t (*rank)(struct page *page);
    /* Does a tick's work on a page, and says whether another tick would change it again. */
    bool (*age)(struct page *page);
};

struct ticking_page {
    struct list link; /* in `active`, or empty */
    uint32_t loaded;
    uint8_t history; /* the policy's own */
};

void ticking_hook_in(struct pool *pool, struct page *page);
void ticking_hook_used(struct pool *pool, struct page *page);
void ticking_hook_out(struct pool *pool, struct page *page, bool evicted);
void ticking_hook_tick(struct pool *pool);
struct page *ticking_hook_victim(struct pool *pool);
