/* mremap moves memory without copying it: each mapping gets a new address, and keeps its page. */
#pragma once

#include "mm/structures/region.h"

/*
 * Adds a copy of `model` as mmap_add does, moves the `size` bytes at `from` to its start, and
 * unmaps their old range. The ranges must not overlap. Returns 0 or an error. May sleep.
 */
int mremap_move(struct space *space, vaddr_t from, size_t size, const struct region *model);
