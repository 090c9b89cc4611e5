/* Replacement: which page goes? A pool's policy decides, and this carries the decision out. */
#pragma once

#include "mm/structures/frame.h"
#include "mm/structures/space.h"

/* Makes a frame that holds a page ACTIVE, in the pool that serves `address` of `space`. */
void replacement_admit(struct frame *frame, struct space *space, vaddr_t address);
/* The same, on behalf of the page's first mapping, or of nobody if it has none. */
void replacement_admit_for_mapper(struct frame *frame);
/* Takes a frame out of its pool, or off its list. The caller gives it its next state. */
void replacement_withdraw(struct frame *frame);

/* Evicts the policy's victim. False if no page of the pool can be evicted. */
bool replacement_evict_victim(struct pool *pool);
/* Evicts a given ACTIVE frame. False if it is needed at this moment, or is stuck. */
bool replacement_evict(struct frame *frame);
/* Evicts the pages that a variable-allocation policy no longer wants. */
void replacement_trim(struct pool *pool);

/* Whether dirty pages are waiting for room in a full swap area. */
bool replacement_is_stuck(void);
/* Gives such pages back to their pools, as far as there is room now. */
void replacement_unstick(void);

/* Moves every page of a pool that is going away to the pool that should hold it now. */
void replacement_move_out(struct pool *pool);
