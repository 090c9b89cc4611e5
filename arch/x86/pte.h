/*
 * Page-table entries.
 *
 * The processor caches entries in the TLB, accessed and dirty bits included, and sets a bit in
 * memory only if its cached copy lacks it (Intel SDM volume 3, sections 4.8 and 4.10). So whatever
 * takes something away from an entry also invalidates it: otherwise a later write would go
 * unnoticed, and its data would be lost.
 */
#pragma once

#include "arch/x86/mmu.h"

/* What an entry says about its page. */
#define MMU_PRESENT  0x01u
#define MMU_WRITABLE 0x02u
#define MMU_ACCESSED 0x20u
#define MMU_DIRTY    0x40u
#define MMU_BITS     (MMU_PRESENT | MMU_WRITABLE | MMU_ACCESSED | MMU_DIRTY)

/* These, and the functions whose names do not begin with mmu_, are only for arch/x86. */
#define ENTRY_USER  0x04u
#define ENTRY_HUGE  0x80u
#define ENTRY_FRAME 0xfffff000u

static inline uint32_t *directory_entry(struct page_directory *directory, vaddr_t address)
{
    return &directory->entries[address / HUGE_PAGE_SIZE];
}

static inline uint32_t *table_entry(struct page_directory *directory, vaddr_t address)
{
    uint32_t *table = direct_pointer(*directory_entry(directory, address) & ENTRY_FRAME);
    return &table[address / PAGE_SIZE % MMU_ENTRIES];
}

static inline void invlpg(vaddr_t address)
{
    __asm__ volatile("invlpg (%0)" : : "r"(address) : "memory");
}

static inline void invalidate(struct page_directory *directory, vaddr_t address)
{
    if (directory == loaded_directory) /* loading CR3 empties the TLB of any other's entries */
        invlpg(address);
}

/* The functions after this one need the page table to exist. */
static inline bool mmu_has_table(struct page_directory *directory, vaddr_t address)
{
    return *directory_entry(directory, address) != 0;
}

/* An entry that is present already must map the same frame. Its dirty bit is kept. */
static inline void mmu_map(struct page_directory *directory, vaddr_t address, paddr_t frame,
                           unsigned bits)
{
    uint32_t *entry = table_entry(directory, address);
    uint32_t old = *entry;
    *entry = frame | bits | (old & MMU_DIRTY) | MMU_PRESENT | ENTRY_USER;
    if (old) /* an entry that is not present is never cached */
        invalidate(directory, address);
}

static inline unsigned mmu_bits(struct page_directory *directory, vaddr_t address)
{
    return *table_entry(directory, address) & MMU_BITS;
}

static inline paddr_t mmu_frame(struct page_directory *directory, vaddr_t address)
{
    return *table_entry(directory, address) & ENTRY_FRAME;
}

/* Returns the bits as they were. Clearing MMU_PRESENT empties the entry. */
static inline unsigned mmu_clear(struct page_directory *directory, vaddr_t address, unsigned bits)
{
    uint32_t *entry = table_entry(directory, address);
    uint32_t old = *entry;
    if (old & bits) {
        *entry = bits & MMU_PRESENT ? 0 : old & ~bits;
        invalidate(directory, address);
    }
    return old & MMU_BITS;
}
