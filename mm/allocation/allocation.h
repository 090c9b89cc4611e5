/*
 * Allocation: how many frames does each process get?
 *
 * Under global replacement there is one pool, and a fault may take anyone's frame. Under local
 * replacement each process has a pool and a quota, and at its quota it replaces its own pages;
 * the global pool then holds only cached pages that nobody maps.
 *
 * Apart from that, one range of a space can have a private pool, with a policy and a quota of its
 * own and no daemon, free pool or prefetch. That is how a reference string is replayed.
 */
#pragma once

#include "arch/x86/layout.h"
#include "mm/replacement/sampling.h"
#include "mm/support/pool.h"

#define MINIMUM_QUOTA 8 /* an instruction can need six pages */

struct space;

/* A space's part in allocation. */
struct share {
    struct pool *pool; /* under local replacement, once it has a page */
    struct sampler sampler;
    uint32_t quota;
    int nice; /* from -20, the highest priority, to 19 */

    struct pool *private_pool;
    vaddr_t private_start, private_end;
};

extern struct pool *global_pool;

/* Replaces the pools if the policy or the scope has changed. False if memory ran out. */
bool allocation_apply_settings(void);
/* Says that a size, a priority or the set of running processes has changed. */
void allocation_changed(void);
void allocation_leave(struct space *space);

/* Makes the space's pool if it has none. If memory runs out, the global pool stands in. */
struct pool *allocation_local_pool(struct space *space);
/* `space` may be NULL, for a page that is nobody's. */
struct sampler *allocation_sampler(struct space *space);

/* Under local replacement; otherwise 0. */
uint32_t allocation_quota(struct space *space);

/* When memory is short: evicts a page from the pool that is furthest over its quota. */
bool allocation_evict_somewhere(void);

/* The range must not have been touched yet. False if memory ran out. */
bool allocation_begin_private_pool(struct space *space, vaddr_t start, vaddr_t end,
                                   const struct policy_spec *spec, uint32_t quota, uint32_t seed);
/* Does nothing if there is none. */
void allocation_end_private_pool(struct space *space);
