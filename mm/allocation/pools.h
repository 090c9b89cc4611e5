/*
 * A pool is a set of frames with a policy that chooses victims among them. This decides which pool
 * a page joins.
 *
 * Usually there is one pool for the whole system. In three cases each process has its own, and the
 * global pool holds only the pages of files that nobody maps:
 *
 *     scope=local            the pool is limited to the process's quota
 *     allocation=priority    frames are taken from the processes of lowest priority
 *     ws and pff             a pool's time is then the CPU time of its own process
 *
 * In the last two, replacement is still global: donor.h says whose frame a fault takes.
 */
#pragma once

#include "mm/allocation/quota.h"
#include "mm/structures/frame.h"

extern struct pool *global_pool;
extern bool pools_are_per_process;

/* The pool that serves an address of a space, which is made if need be, and noted as busy. */
struct pool *pools_get(struct space *space, vaddr_t address);
/* Whether the address lies in the range that has a pool apart. */
bool pools_in_range(const struct space *space, vaddr_t address);

/*
 * These make a frame resident. It joins the pool of its page's first mapping, or the one that
 * serves the fault. The frame of a locked page joins none, and is pinned.
 */
void pools_admit(struct frame *frame);
void pools_admit_for(struct frame *frame, const struct fault *fault);

/* Replaces the pools if the settings call for others. False if memory ran out. */
bool pools_apply_settings(void);
/* Destroys one of a space's pools, if it exists. Its pages go to the pools that serve them now. */
void pools_dissolve(struct pool **owner);
