/*
 * Physical memory. At boot, large pieces are reserved for good: the frames from the bottom, the
 * ramdisk from the top. What lies between supplies the kernel's own pages, which are never paged.
 */
#pragma once

#include "arch/x86/layout.h"

void physical_init(paddr_t start, paddr_t end);

/* Where memory ends. */
extern paddr_t physical_end;

/* Bytes not yet given out: in all, and within the direct map. */
size_t physical_room(void);
size_t physical_direct_room(void);

/* The caller has made sure of the room. Memory from the top needs mmu_window to be reached. */
paddr_t physical_reserve(size_t size, size_t alignment);
paddr_t physical_reserve_top(size_t size);

/* A page for the kernel, holding junk, or NULL. */
void *kernel_page_alloc(void);
void kernel_page_free(void *page);
/* The bytes that it could still give out. */
size_t kernel_room(void);

extern struct kernel_page_counts {
    uint32_t now, peak;
} kernel_pages;

/* For testing: if not 0, the kernel allocation with this number, counting from now, fails. */
extern uint32_t allocations_until_failure;
/* Each allocation begins with this. True if it is that one. */
static inline bool count_down_to_failure(void)
{
    return allocations_until_failure && --allocations_until_failure == 0;
}
