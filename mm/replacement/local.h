/* Local replacement: a pool at its quota gives up a page of its own before it takes another. */
#pragma once

#include "mm/structures/frame.h"

/* Evicts one such page and returns its frame. NULL if the pool has room, or no page can go. */
struct frame *local_evict(struct pool *pool);
/* Returns when the fault's pool has room, and its victims have been written. May sleep. */
void local_make_room(struct fault *fault, struct pool *pool);
