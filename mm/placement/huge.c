#include "mm/placement/huge.h"

#include "arch/x86/cpu.h"
#include "arch/x86/physical.h"
#include "lib/panic.h"
#include "mm/support/heap.h"
#include "mm/support/settings.h"

struct huge_page {
    paddr_t address;
    uint32_t users;
    bool touched; /* until then it holds its last user's bytes */
};

static struct huge_page *reserve;

#define for_each_huge_address(at, region) \
    for (vaddr_t at = (region)->start; at < (region)->end; at += HUGE_PAGE_SIZE)

bool huge_init(void)
{
    reserve = heap_alloc_zeroed(vm_settings.huge_pages * sizeof *reserve);
    for (uint32_t i = 0; reserve && i < vm_settings.huge_pages; i++)
        reserve[i].address = physical_reserve(HUGE_PAGE_SIZE, HUGE_PAGE_SIZE);
    return reserve != NULL;
}

static struct huge_page *find_unused(void)
{
    for (uint32_t i = 0; i < vm_settings.huge_pages; i++) {
        if (reserve[i].users == 0) {
            reserve[i].touched = false;
            return &reserve[i];
        }
    }
    return NULL;
}

static struct huge_page *page_at(struct space *space, vaddr_t address)
{
    return sparse_get(&space->huge_pages, address / HUGE_PAGE_SIZE);
}

static bool attach(struct space *space, vaddr_t address, struct huge_page *page)
{
    void **entry = page ? sparse_make(&space->huge_pages, address / HUGE_PAGE_SIZE) : NULL;
    if (!entry)
        return false;
    page->users++;
    *entry = page;
    return true;
}

bool huge_reserve(struct space *space, const struct region *region)
{
    for_each_huge_address(at, region)
        if (!attach(space, at, find_unused()))
            return false;
    return true;
}

bool huge_share(struct space *child, struct space *parent, const struct region *region)
{
    huge_unmap(parent, region);
    for_each_huge_address(at, region)
        if (!attach(child, at, page_at(parent, at)))
            return false;
    return true;
}

void huge_release(struct space *space, const struct region *region)
{
    for_each_huge_address(at, region) {
        struct huge_page *page = page_at(space, at);
        if (page)
            page->users--;
    }
    sparse_clear(&space->huge_pages, region->start / HUGE_PAGE_SIZE, region->end / HUGE_PAGE_SIZE);
}

void huge_unmap(struct space *space, const struct region *region)
{
    for_each_huge_address(at, region)
        mmu_drop_table(space->directory, at);
}

/* With a copy of `original`, or with zeros if that is NULL or was never touched. */
static void fill(struct huge_page *page, const struct huge_page *original)
{
    for (size_t offset = 0; offset < HUGE_PAGE_SIZE; offset += PAGE_SIZE) {
        void *to = direct_pointer(page->address + offset);
        if (original && original->touched)
            cpu_copy_page(to, direct_pointer(original->address + offset));
        else
            cpu_fill_page(to, 0);
    }
    page->touched = true;
}

enum fault_result huge_fault(struct fault *fault, const struct region *region, enum access access)
{
    struct space *space = fault->space;
    vaddr_t address = fault->address;
    struct huge_page *page = page_at(space, address);
    if (access == ACCESS_WRITE && !region->shared && page->users > 1) {
        struct huge_page *copy = find_unused();
        if (!attach(space, address, copy))
            return FAULT_NO_ROOM;
        fill(copy, page);
        page->users--;
        page = copy;
    } else if (!page->touched) {
        fill(page, NULL);
    }
    bool writable = (region->protection & PROT_WRITE) && (region->shared || page->users == 1);
    mmu_map_huge(space->directory, address, page->address, writable);
    vm_stats.huge_faults++;
    fault->source = SOURCE_HUGE;
    return FAULT_SERVED;
}

bool huge_is_touched(struct space *space, vaddr_t address)
{
    const struct huge_page *page = page_at(space, address);
    return page && page->touched;
}

paddr_t huge_address(struct space *space, vaddr_t address)
{
    const struct huge_page *page = page_at(space, address);
    return page && page->touched ? page->address + address % HUGE_PAGE_SIZE : 0;
}

void huge_check(void)
{
    uint32_t counted = 0, held = 0;
    for (uint32_t i = 0; i < vm_settings.huge_pages; i++)
        counted += reserve[i].users;
    list_for_each(space, &all_spaces, struct space, link)
        sparse_for_each(page, struct huge_page, &space->huge_pages, 0, MMU_ENTRIES)
            held++;
    if (counted != held)
        panic("check: the 4 MiB pages count %u users, but spaces hold %u", counted, held);
}
