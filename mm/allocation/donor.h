/*
 * When each process has a pool and no frame is available, one of the pools must give up a frame.
 * That pool is the donor, and its policy chooses the page.
 *
 * Under local replacement, the donor is the pool that is furthest over its quota.
 *
 * Under global replacement, it is the pool with the most idle memory: its pages, multiplied by the
 * time since its process last ran. So a sleeper's pages go first, much as they would under LRU.
 * With allocation=priority, only the processes of the lowest priority are considered, until they
 * are down to MINIMUM_QUOTA pages.
 */
#pragma once

#include "mm/support/pool.h"

/* NULL if all the processes' pools are empty. */
struct pool *donor_choose(void);

/* Some process has run for a millisecond. */
void donor_tick(void);
/* The pool's process is running, or paging. */
void donor_note_busy(struct pool *pool);
