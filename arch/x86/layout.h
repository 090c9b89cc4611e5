/*
 * The address map. Every page directory shares the part above KERNEL_BASE.
 *
 *   0xffc01000  DEVICE_PAGE  the local APIC's registers, if there are several processors
 *   0xffc00000  WINDOW       one page, pointed at RAM that the direct map does not reach
 *   0xf8000000  KERNEL_AREA  kernel stacks and large tables, each above an unmapped guard page
 *   0xc0000000  KERNEL_BASE  the direct map of the first 896 MiB of RAM, the kernel among it
 *   ----------------------------------------------------------------------------------------
 *   0xc0000000  USER_END     the stack, growing down to STACK_LIMIT
 *   0xbf000000  MMAP_END
 *   0x40000000  MMAP_START   regions placed by mmap
 *                            the heap, growing up
 *   0x08048000               text, data and BSS, where the linker usually puts them
 *   0x00010000  USER_START   below this nothing is ever mapped, so null pointers fault
 */
#pragma once

#include "lib/base.h"

typedef uint32_t vaddr_t; /* a virtual address */
typedef uint32_t paddr_t; /* a physical address */

#define USER_START      0x00010000u
#define MMAP_START      0x40000000u
#define MMAP_END        0xbf000000u
#define USER_END        0xc0000000u
#define STACK_LIMIT     (USER_END - 8 * MIB)
#define KERNEL_BASE     0xc0000000u
#define KERNEL_AREA     0xf8000000u
#define WINDOW          0xffc00000u
#define DEVICE_PAGE     0xffc01000u
#define DIRECT_MAP_SIZE (KERNEL_AREA - KERNEL_BASE)

static inline void *direct_pointer(paddr_t address)
{
    return (void *)(uintptr_t)(address + KERNEL_BASE);
}

static inline paddr_t direct_address(const void *pointer)
{
    return (uintptr_t)pointer - KERNEL_BASE;
}

static inline bool is_user_range(vaddr_t start, size_t size)
{
    return start <= USER_END && size <= USER_END - start;
}
