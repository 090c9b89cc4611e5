/*
 * The replacement-policy interface: all that a file in mm/policy/ may use.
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
 * accessed bits. There a victim may be wanted while slots are empty, any page may leave at any
 * moment, and the quota may change.
 */
#pragma once

#include "lib/base.h"
#include "lib/list.h"

#define POLICY_MAX_PARAMS 4
#define PAGE_STATE_WORDS  6
#define NEVER             UINT32_MAX

/* A resident page. */
struct page {
    uint32_t id;                       /* the same if the page is evicted and comes back */
    uint32_t slot;                     /* its place in the pool */
    uintptr_t state[PAGE_STATE_WORDS]; /* the policy's own; zero at page_in */
};

struct pool {
    const struct policy *policy;
    uint32_t params[POLICY_MAX_PARAMS]; /* in the order that the policy declares them */
    void *state;                        /* the policy's own: state_size bytes, zero at first */
    struct page **slots;                /* NULL where empty */
    uint32_t slot_count;                /* no page lies at or beyond this slot */
    uint32_t pages;                     /* slots that hold a page */
    uint32_t quota;                     /* frames that the pool is meant to fill */
    uint32_t hand;                      /* a slot, for the policies that sweep; displays show it */
    uint32_t now;                       /* the time */
    uint32_t next_use; /* if needs_future, in page_used: when that page is used next, or NEVER */
    uint32_t random;   /* state for lib/random.h, from the seed */
};

struct policy_param {
    const char *name, *meaning;
    uint32_t initial, least, most;
};

/* Only name, summary and victim are required. No hook may sleep. */
struct policy {
    const char *name, *summary;
    struct policy_param params[POLICY_MAX_PARAMS];
    size_t state_size;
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
};

/* A page's r and m bits, gathered from all the page-table entries that map it. */
bool page_referenced(struct page *page);
bool page_modified(struct page *page);
void page_clear_referenced(struct page *page);
/* Has a modified page written back. It stays resident, and its m bit is clear on return. */
void page_clean(struct page *page);

/* Zeroed memory, or NULL: a policy must still name victims when it gets none. */
void *policy_alloc(size_t size);
void policy_free(void *memory);
