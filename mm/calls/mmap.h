/*
 * Changing and examining an address space: mmap and its relatives, with Linux's rules. Ranges are
 * whole pages below USER_END. Each returns 0 or a negative error. Those that change the space may
 * sleep, as slice.h explains, and merge the regions that they leave alike.
 */
#pragma once

#include "mm/structures/region.h"

/* Adds a copy of `model`, in place of whatever was in its range. */
int mmap_add(struct space *space, const struct region *model);
int mmap_remove(struct space *space, vaddr_t start, vaddr_t end);
int mmap_protect(struct space *space, vaddr_t start, vaddr_t end, unsigned protection);
/* Splits regions so that none crosses `start` or `end`. */
int mmap_isolate(struct space *space, vaddr_t start, vaddr_t end);
/* madvise(MADV_DONTNEED): private pages revert to zeros, or to their file's contents. */
int mmap_forget(struct space *space, vaddr_t start, vaddr_t end);
/* Writes back the dirty pages of shared files. May sleep. */
int mmap_sync(struct space *space, vaddr_t start, vaddr_t end);

/* Moves the end of the heap if it can, and returns where that now is. */
vaddr_t mmap_set_break(struct space *space, vaddr_t wanted);

bool mmap_covers(struct space *space, vaddr_t start, vaddr_t end);
/* For mincore: whether a reference to an address in a region would need no I/O and no new page. */
bool mmap_in_core(struct space *space, vaddr_t address);
