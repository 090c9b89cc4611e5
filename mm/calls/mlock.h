/*
 * mlock: keeping pages in memory. It marks regions as locked, and each page of such a region is
 * pinned once it is in a frame. The caller then takes the faults that bring in the rest.
 */
#pragma once

#include "mm/structures/region.h"

/* The pages of a range that lie in locked regions. */
uint32_t mlock_locked(struct space *space, vaddr_t start, vaddr_t end);
/* Those that locking the range would add. A 4 MiB page is never paged out, and needs no lock. */
uint32_t mlock_unlocked(struct space *space, vaddr_t start, vaddr_t end);
/* How many more pages may be locked, by all processes together. */
uint32_t mlock_room(void);

/* Locks or unlocks the regions in a range, which may have holes. Returns 0 or an error. */
int mlock_set(struct space *space, vaddr_t start, vaddr_t end, bool locked);
