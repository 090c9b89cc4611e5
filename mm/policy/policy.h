/*
 * The replacement-policy interface: what a file in mm/policy/ may use, beside the containers in
 * mm/policy/parts/: page_queue.h, page_heap.h, recency.h, ticking.h and ghosts.h.
 *
 * A pool is a row of slots, each empty or holding one resident page. Its policy hears when a page
 * comes in, is seen to have been used, or leaves, and when time passes; on request it names a
 * victim. It knows nothing of x86, processes or I/O, so the same file runs in the kernel and in
 * the host engine.
 *
 * In a replay, time counts references, and each one is reported in this order:
 *
 *     if it faults:  [victim, page_out]  page_in
 *     always:        page_used  tick  [surplus, page_out]...
 *
 * On ordinary programs, time counts milliseconds of CPU, and page_used comes from samples of the
 * accessed bits, so many uses share one time and a tick may span several milliseconds. There a
 * victim may be wanted while slots are empty, any page may leave at any moment (even before its
 * first page_used), and the quota may change. If a victim turns out to have been used, page_used
 * comes in place of page_out, and the policy is asked again.
 */
#pragma once

#include "lib/base.h"
#include "lib/format.h"
#include "lib/list.h"

#define POLICY_MAX_PARAMS 4
#define PAGE_STATE_WORDS  6
#define LONGEST_TIME      1000000000 /* the most that a window or a tick may be */
#define NEVER             UINT32_MAX

/* A resident page. */
struct page {
    uint32_t id;                       /* the same if the page is evicted and comes back */
    uint32_t slot;                     /* its place in the pool */
    uintptr_t state[PAGE_STATE_WORDS]; /* the policy's own; zero at page_in */
};

/* A page's state as the policy's own structure, and the way back to the page. */
#define PAGE_STATE(type, page)                                                          \
    ({                                                                                  \
        _Static_assert(sizeof(type) <= sizeof((page)->state), "page state is too big"); \
        (type *)(void *)(page)->state;                                                  \
    })
#define PAGE_OF(page_state) CONTAINER_OF(page_state, struct page, state)

/* Told of each page that a hand comes to, so that a replay can explain the sweep. */
struct hand_watcher {
    void (*visit)(struct hand_watcher *watcher, struct page *page);
};

struct pool {
    const struct policy *policy;
    uint32_t params[POLICY_MAX_PARAMS]; /* in the order that the policy declares them */
    void *state;                        /* the policy's own: state_size bytes, zero at first */
    void *array; /* the policy's own: array_item_size bytes for each slot; may move at page_in */
    struct page **slots;  /* NULL where empty */
    uint32_t slot_count;  /* no page lies at or beyond this slot */
    uint32_t pages;       /* slots that hold a page */
    uint32_t quota;       /* frames that the pool is meant to fill */
    uint32_t hand;        /* a slot, for the policies that sweep; displays show it */
    uint32_t now;         /* the time */
    uint32_t next_use;    /* if needs_future, in page_used: when that page is used next, or NEVER */
    uint32_t random;      /* state for lib/random.h, from the seed */
    uint32_t tick_origin; /* the time from which ticks are counted: 0, or the end of --start */
    struct hand_watcher *watcher; /* or NULL */
};

/* Declares `item` and runs it over the pool's pages, in the order of their slots. */
#define pool_for_each(item, pool)                                   \
    for (struct page *item = pool_page_from(pool, 0); item != NULL; \
         item = pool_page_from(pool, item->slot + 1))

static inline bool pool_holds(struct pool *pool, struct page *page)
{
    return page->slot < pool->slot_count && pool->slots[page->slot] == page;
}

/* The first page at or beyond a slot, or NULL. */
static inline struct page *pool_page_from(struct pool *pool, uint32_t slot)
{
    for (; slot < pool->slot_count; slot++)
        if (pool->slots[slot])
            return pool->slots[slot];
    return NULL;
}

/* For a policy that moves a hand of its own: call it before looking at each page. */
static inline void pool_show_visit(struct pool *pool, struct page *page)
{
    if (pool->watcher)
        pool->watcher->visit(pool->watcher, page);
}

/* Moves the hand past the next page, and returns that page. The pool must not be empty. */
static inline struct page *pool_advance_hand(struct pool *pool)
{
    struct page *page = pool_page_from(pool, pool->hand);
    if (!page)
        page = pool_page_from(pool, 0);
    pool->hand = page->slot + 1 < pool->slot_count ? page->slot + 1 : 0;
    pool_show_visit(pool, page);
    return page;
}

struct policy_param {
    const char *name, *meaning;
    uint32_t initial, least, most;
    /* Another name for it, under which books give a value that is larger by `other_excess`. */
    const char *other_name;
    uint32_t other_excess;
};

/* Only name, summary and victim are required. No hook may sleep. */
struct policy {
    const char *name, *summary;
    const char *alias; /* other names that books use, with spaces between them */
    struct policy_param params[POLICY_MAX_PARAMS];
    size_t state_size, array_item_size;
    bool needs_future;

    void (*init)(struct pool *pool);
    void (*destroy)(struct pool *pool);
    void (*page_in)(struct pool *pool, struct page *page);
    void (*page_used)(struct pool *pool, struct page *page);
    /* `evicted` is false if the page was freed or moved, and so should not be remembered. */
    void (*page_out)(struct pool *pool, struct page *page, bool evicted);
    void (*tick)(struct pool *pool);

    /* Names a page of the pool, which is not empty. The page stays until page_out. */
    struct page *(*victim)(struct pool *pool);
    /* Variable allocation only: a page that should leave though no frame is needed, or NULL. */
    struct page *(*surplus)(struct pool *pool);

    /* For check=on: whether the policy's own records agree with the pool. */
    bool (*check)(struct pool *pool);

    /* The rest is for replay's displays, and must change nothing. */
    bool shows_hand;
    /* A few characters that stand beside each page, and what they mean. */
    void (*describe)(struct pool *pool, struct page *page, char *text, size_t size);
    const char *legend;
    /* The page after `page` (or the first, after NULL) in a stack or queue, and what that is. */
    struct page *(*next_in_order)(struct pool *pool, struct page *page);
    const char *order, *order_legend;
    /* Completes "This page leaves because ...": fixed words, or a hook called before page_out. */
    const char *reason;
    void (*explain)(struct pool *pool, struct page *page, char *text, size_t size);

    /*
     * For replay's --start, in a policy with a bit or a hand of its own. It comes between page_in
     * and page_used, when the page's r bit and pool->hand are as the user gave them.
     */
    void (*preset)(struct pool *pool, struct page *page);

    /*
     * A variant is another book's version of a policy without parameters. It has that policy's name
     * and one parameter, and takes over when the parameter is not at its initial value.
     */
    bool is_variant;

    /*
     * For a policy with an active and an inactive list: which one a page is on. With bits=emulated
     * the policy then hears page_used inside the soft fault itself, and the kernel counts the
     * faults that promote a page. Such a page_used must leave the r bit alone: clearing it would
     * make the same reference fault again.
     */
    bool (*is_active)(struct page *page);

    /* Where sampling changes the policy much: one line that completes "policy=NAME ...". */
    const char *when_sampled;
};

/*
 * Defines a policy and makes it known: POLICY(fifo) = {...}. The linker gathers one pointer from
 * each file into the section `policies`, so no list of policies is kept anywhere.
 */
#define POLICY(symbol)                                                 \
    static const struct policy symbol##_policy;                        \
    static const struct policy *const policy_entry_##symbol            \
        __attribute__((used, section("policies"))) = &symbol##_policy; \
    static const struct policy symbol##_policy

/* A page's r and m bits, gathered from all the page-table entries that map it. */
bool page_referenced(struct page *page);
bool page_modified(struct page *page);
void page_clear_referenced(struct page *page);
/* Has a modified page written back. It stays resident, and its m bit is clear on return. */
void page_clean(struct page *page);

/* A reference bit for policies in which the reference that loaded a page does not count. */
struct reuse {
    bool loaded, set;
};

/* For page_used. */
static inline void reuse_note(struct reuse *reuse)
{
    reuse->set = reuse->loaded;
    reuse->loaded = true;
}

/* For preset: if the page's r bit is set, the use that is reported next counts. */
static inline void reuse_preset(struct reuse *reuse, struct page *page)
{
    reuse->loaded = page_referenced(page);
}

/* Tests the bit and clears it. */
static inline bool reuse_take(struct reuse *reuse)
{
    bool was_set = reuse->set;
    reuse->set = false;
    return was_set;
}

/* Zeroed memory, or NULL: a policy must still name victims when it gets none. */
void *policy_alloc(size_t size);
void policy_free(void *memory);

/* Prints on standard error, in every engine. lib/format.h lists the conversions. */
void policy_printf(const char *text, ...) PRINTF_LIKE(1, 2);
