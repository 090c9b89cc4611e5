/*
 * Pools, as the two engines drive them: keeping the slots, calling the policy's hooks and
 * checking its answers. An engine (the kernel, or the host engine) supplies the page_ and
 * policy_ functions at the end of mm/policy/policy.h, page_exists() and panic().
 */
#pragma once

#include "mm/policy/policy.h"
#include "mm/upcalls.h"

/* A policy with a value for each of its parameters. */
struct policy_spec {
    const struct policy *policy;
    uint32_t params[POLICY_MAX_PARAMS];
};

/* The policies in the order of their names: the one after `policy`, or the first after NULL. */
const struct policy *policy_next(const struct policy *policy);
/* The policy's variant (see is_variant in mm/policy/policy.h), or NULL. */
const struct policy *policy_variant(const struct policy *policy);
uint32_t policy_param_count(const struct policy *policy);

/* Reads "name" or "name:key=value:key=value". On failure, says why and lists the choices. */
bool policy_spec_parse(const char *text, struct policy_spec *spec, char *why, size_t why_size);
void policy_spec_format(const struct policy_spec *spec, char *text, size_t size);

/* What the kernel keeps about a pool, and its policy does not see. All zeros at first. */
struct pool_traits {
    /*
     * An exact pool does what its policy says and nothing more, as in a textbook's table. Its
     * victims are written and freed at once, no page is read ahead into it, and only its owner
     * samples it or takes pages from it.
     */
    bool exact;
    bool limited;       /* it may not grow beyond its quota */
    uint32_t last_busy; /* see allocation/donor.h */

    /* See replacement/sampling.h. */
    uint32_t sampling_hand;
    bool has_turned;       /* the hand has passed the last slot since the policy's last tick */
    uint32_t milliseconds; /* since that tick */
    struct page *newest;   /* the latest page to come in, which may have left again */
};

struct pool_traits *pool_traits(struct pool *pool);

/* NULL if memory ran out. */
struct pool *pool_create(const struct policy_spec *spec, uint32_t quota, uint32_t seed);
/* The pool must be empty. */
void pool_destroy(struct pool *pool);

/* Puts a page, whose id is set, in the lowest empty slot. False if memory for slots ran out. */
bool pool_add(struct pool *pool, struct page *page);
void pool_remove(struct pool *pool, struct page *page, bool evicted);

/* Reports that the page's accessed bit was found set. */
void pool_used(struct pool *pool, struct page *page);
/* Reports that time has passed. */
void pool_tick(struct pool *pool, uint32_t elapsed);

/* These panic, naming the policy, if its answer is not a page of this pool. */
struct page *pool_victim(struct pool *pool);
struct page *pool_surplus(struct pool *pool);

/* Panics unless the slots, the counts and the policy's own state agree. */
void pool_check(struct pool *pool);
