/* What the system calls about memory share. All work on the running process. */
#pragma once

#include "kernel/process/sched.h"
#include "mm/structures/region.h"

static inline struct space *own_space(void)
{
    return current_process()->space;
}

/* These return 0 or an error. The first sets a region's range, by mmap's arguments. */
int place_region(struct region *region, vaddr_t hint, size_t size, uint32_t flags);
/* Whether the limits allow that many more bytes to be mapped. */
int check_growth(size_t size, bool locked);
/* Takes the faults now that the first references to a range would take. May sleep. */
int populate(vaddr_t start, vaddr_t end);

bool may_lock_more(uint32_t pages);
