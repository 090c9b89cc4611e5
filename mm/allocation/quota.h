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
    struct pool *pool; /* if each process has one (see pools.h), once it has a page */

    /* One range of addresses can have a pool apart from the rest. */
    struct pool *range_pool;
    vaddr_t range_start, range_end;
};

/* The frames that are not kept back for the free pool. */
uint32_t quota_total(void);
/* Quotas are in proportion to this. Processes that are suspended or resting get the minimum. */
uint32_t quota_weight(const struct space *space);
/* Brings every share's quota up to date, with its pool's. Only local replacement has them. */
void quota_update(void);
/* Gives the share's pool, if it has one, the share's quota. */
void quota_apply(struct share *share);

/* How many of the pages that a fault would like to read ahead the pool has room for. */
uint32_t quota_read_ahead(struct pool *pool, uint32_t wanted);
