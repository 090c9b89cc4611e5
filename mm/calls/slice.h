/*
 * A program can make fork, munmap or mprotect cover gigabytes. They work through such a range in
 * slices, one for each page table, and call hook_pause after each. Other processes then run, and
 * may evict this one's pages. But only a process itself changes its regions and its mappings.
 */
#pragma once

#include "arch/x86/layout.h"

/* The end of the first slice of [start, end). */
static inline vaddr_t slice_end(vaddr_t start, vaddr_t end)
{
    return MIN(end, ROUND_UP(start + 1, HUGE_PAGE_SIZE));
}

/* Declares `from` and `to`, and runs them over the slices of [start, end). */
#define for_each_slice(from, to, start, end) \
    for (vaddr_t from = (start), to; to = slice_end(from, end), from < to; from = to)
