/* Replacement: which page goes? A pool's policy decides, and this carries the decision out. */
#pragma once

#include "mm/structures/frame.h"

/* Evicts a given ACTIVE frame. False if it is needed at this moment, or is stuck. */
bool replacement_evict(struct frame *frame);
/* Evicts the policy's victim, and returns its frame. NULL if no page of the pool can go. */
struct frame *replacement_evict_victim(struct pool *pool);
/* When memory is short: evicts a victim from whichever pool can best spare one. */
bool replacement_evict_somewhere(void);
/* Evicts the pages that a variable-allocation policy no longer wants. */
void replacement_trim(struct pool *pool);
