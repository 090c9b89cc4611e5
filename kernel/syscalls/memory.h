/* What the system calls about memory share. All work on the running process. */
#pragma once

#include "kernel/process/process.h"
#include "mm/calls/memory.h"

static inline struct space *own_space(void)
{
    return current_process()->space;
}

/* Finds the end of a range of whole pages. Returns 0 or an error. */
int find_end(vaddr_t start, size_t size, vaddr_t *end);
/* Whether the limits allow that many more bytes to be mapped. Returns 0 or an error. */
int check_growth(size_t size, enum lock lock);
/* The same for pages to be locked. */
int check_locking(uint32_t pages);
/* Brings in the pages of the LOCKED regions in a range, as far as it can. May sleep. */
void fill_locked(vaddr_t start, vaddr_t end);
