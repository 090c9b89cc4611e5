/*
 * Allocation: how many frames does each process get? Under global replacement there is no limit,
 * and a fault may take anyone's frame. Under local replacement each process has a quota of frames,
 * and once it has that many it replaces its own pages.
 */
#pragma once

#include "mm/structures/space.h"

#define MINIMUM_QUOTA 8 /* an instruction can need six pages */

/* A space's part in allocation. */
struct share {
    uint32_t quota;
    struct pool *pool; /* under local replacement, once it has a page */

    /* One range of addresses can have a pool apart from the rest. */
    struct pool *range_pool;
    vaddr_t range_start, range_end;
};

/* The frames that are not kept back for the free pool. */
uint32_t quota_total(void);
/* Under local replacement; otherwise 0. */
uint32_t quota_of(struct space *space);
/* The local pool that is furthest over its quota, or least under it. NULL if all are empty. */
struct pool *quota_most_exceeded(void);
