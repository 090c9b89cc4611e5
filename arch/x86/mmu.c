#include "arch/x86/mmu.h"

#include "arch/x86/cpu.h"
#include "arch/x86/physical.h"
#include "lib/panic.h"
#include "lib/string.h"

#define ENTRY_USER   0x04u
#define ENTRY_HUGE   0x80u
#define ENTRY_FRAME  0xfffff000u
#define PUBLIC_BITS  (MMU_PRESENT | MMU_WRITABLE | MMU_ACCESSED | MMU_DIRTY)
#define KERNEL_RW    (MMU_PRESENT | MMU_WRITABLE)
#define USER_ENTRIES (USER_END / HUGE_PAGE_SIZE)

extern char kernel_start[], kernel_writable[];

_Alignas(PAGE_SIZE) struct page_directory kernel_directory;
static struct page_directory *loaded; /* the one in CR3 */

static uint32_t *directory_entry(struct page_directory *directory, vaddr_t address)
{
    return &directory->entries[address / HUGE_PAGE_SIZE];
}

static bool points_to_table(uint32_t entry)
{
    return (entry & (MMU_PRESENT | ENTRY_HUGE)) == MMU_PRESENT;
}

static uint32_t *table_entry(struct page_directory *directory, vaddr_t address)
{
    uint32_t *table = direct_pointer(*directory_entry(directory, address) & ENTRY_FRAME);
    return &table[address / PAGE_SIZE % MMU_ENTRIES];
}

static void invlpg(vaddr_t address)
{
    __asm__ volatile("invlpg (%0)" : : "r"(address) : "memory");
}

/* Loading CR3 empties the TLB, so only the loaded directory can have entries there. */
static void invalidate(struct page_directory *directory, vaddr_t address)
{
    if (directory == loaded)
        invlpg(address);
}

void mmu_switch(struct page_directory *directory)
{
    if (directory != loaded)
        __asm__ volatile("mov %0, %%cr3" : : "r"(direct_address(directory)) : "memory");
    loaded = directory;
}

/* Replaces the first 4 MiB page of the direct map by small pages, to tell text from data. */
static void protect_kernel_text(void)
{
    static _Alignas(PAGE_SIZE) uint32_t table[MMU_ENTRIES];
    for (paddr_t page = 0; page < HUGE_PAGE_SIZE; page += PAGE_SIZE) {
        bool text = page >= direct_address(kernel_start) && page < direct_address(kernel_writable);
        table[page / PAGE_SIZE] = page | (text ? MMU_PRESENT : KERNEL_RW);
    }
    *directory_entry(&kernel_directory, KERNEL_BASE) = direct_address(table) | KERNEL_RW;
}

void mmu_init(void)
{
    protect_kernel_text();
    /* With all its tables made now, the kernel's half of a directory never changes. */
    for (unsigned i = KERNEL_AREA / HUGE_PAGE_SIZE; i < MMU_ENTRIES; i++) {
        void *table = kernel_page_alloc();
        assert(table);
        cpu_fill_page(table, 0);
        kernel_directory.entries[i] = direct_address(table) | KERNEL_RW;
    }
    kernel_directory.entries[0] = 0;
    mmu_switch(&kernel_directory);
}

struct page_directory *mmu_create(void)
{
    struct page_directory *directory = kernel_page_alloc();
    if (directory)
        cpu_copy_page(directory, &kernel_directory);
    return directory;
}

void mmu_destroy(struct page_directory *directory)
{
    if (directory == loaded)
        mmu_switch(&kernel_directory);
    for (unsigned i = 0; i < USER_ENTRIES; i++)
        if (directory->entries[i])
            mmu_drop_table(directory, i * HUGE_PAGE_SIZE);
    kernel_page_free(directory);
}

bool mmu_add_table(struct page_directory *directory, vaddr_t address)
{
    uint32_t *entry = directory_entry(directory, address);
    if (*entry)
        return true;
    void *table = kernel_page_alloc();
    if (!table)
        return false;
    cpu_fill_page(table, 0);
    *entry = direct_address(table) | MMU_PRESENT | MMU_WRITABLE | ENTRY_USER;
    return true;
}

void mmu_drop_table(struct page_directory *directory, vaddr_t address)
{
    uint32_t *entry = directory_entry(directory, address);
    if (!*entry)
        return;
    if (points_to_table(*entry))
        kernel_page_free(direct_pointer(*entry & ENTRY_FRAME));
    *entry = 0;
    invalidate(directory, address);
}

unsigned mmu_count_tables(const struct page_directory *directory)
{
    unsigned count = 1;
    for (unsigned i = 0; i < USER_ENTRIES; i++)
        count += points_to_table(directory->entries[i]);
    return count;
}

void mmu_map(struct page_directory *directory, vaddr_t address, paddr_t frame, unsigned bits)
{
    uint32_t *entry = table_entry(directory, address);
    uint32_t old = *entry;
    *entry = frame | bits | MMU_PRESENT | ENTRY_USER;
    if (old) /* an entry that is not present is never cached */
        invalidate(directory, address);
}

unsigned mmu_bits(struct page_directory *directory, vaddr_t address)
{
    return *table_entry(directory, address) & PUBLIC_BITS;
}

paddr_t mmu_frame(struct page_directory *directory, vaddr_t address)
{
    return *table_entry(directory, address) & ENTRY_FRAME;
}

unsigned mmu_clear(struct page_directory *directory, vaddr_t address, unsigned bits)
{
    uint32_t *entry = table_entry(directory, address);
    uint32_t old = *entry;
    if (old & bits) {
        *entry = bits & MMU_PRESENT ? 0 : old & ~bits;
        invalidate(directory, address);
    }
    return old & PUBLIC_BITS;
}

unsigned mmu_count_present(struct page_directory *directory)
{
    unsigned count = 0;
    for (vaddr_t span = 0; span < USER_END; span += HUGE_PAGE_SIZE) {
        if (!points_to_table(*directory_entry(directory, span)))
            continue;
        const uint32_t *table = table_entry(directory, span);
        for (unsigned i = 0; i < MMU_ENTRIES; i++)
            count += table[i] & MMU_PRESENT;
    }
    return count;
}

void mmu_map_huge(struct page_directory *directory, vaddr_t address, paddr_t page, bool writable)
{
    mmu_drop_table(directory, address);
    *directory_entry(directory, address) =
        page | MMU_PRESENT | ENTRY_USER | ENTRY_HUGE | (writable ? MMU_WRITABLE : 0);
}

void mmu_map_kernel(vaddr_t address, void *page)
{
    *table_entry(&kernel_directory, address) = direct_address(page) | KERNEL_RW;
}

void *mmu_unmap_kernel(vaddr_t address)
{
    uint32_t *entry = table_entry(&kernel_directory, address);
    void *page = *entry ? direct_pointer(*entry & ENTRY_FRAME) : NULL;
    *entry = 0;
    invlpg(address);
    return page;
}

bool mmu_kernel_can_read(vaddr_t address)
{
    if (address < KERNEL_AREA)
        return address >= KERNEL_BASE;
    return *table_entry(&kernel_directory, address) & MMU_PRESENT;
}

void *mmu_window(paddr_t page)
{
    if (page < DIRECT_MAP_SIZE)
        return direct_pointer(page);
    *table_entry(&kernel_directory, WINDOW) = page | KERNEL_RW;
    invlpg(WINDOW);
    return (void *)WINDOW;
}
