#include "arch/x86/physical.h"

#include "lib/panic.h"

struct free_page {
    struct free_page *next;
};

struct kernel_page_counts kernel_pages;
uint32_t allocations_until_failure;
paddr_t physical_end;

static paddr_t bottom, top; /* of the memory that has never been given out */
static struct free_page *free_pages;

void physical_init(paddr_t start, paddr_t end)
{
    bottom = start;
    top = physical_end = end;
}

size_t physical_room(void)
{
    return top - bottom;
}

size_t physical_direct_room(void)
{
    return MIN(top, DIRECT_MAP_SIZE) - bottom;
}

paddr_t physical_reserve(size_t size, size_t alignment)
{
    paddr_t start = ROUND_UP(bottom, alignment);
    bottom = start + ROUND_UP(size, PAGE_SIZE);
    assert(bottom <= MIN(top, DIRECT_MAP_SIZE));
    return start;
}

paddr_t physical_reserve_top(size_t size)
{
    assert(size % PAGE_SIZE == 0 && size <= physical_room());
    return top -= size;
}

void *kernel_page_alloc(void)
{
    struct free_page *page = free_pages;
    if (count_down_to_failure() || (!page && physical_direct_room() < PAGE_SIZE))
        return NULL;
    if (page)
        free_pages = page->next;
    else
        page = direct_pointer(physical_reserve(PAGE_SIZE, PAGE_SIZE));
    kernel_pages.now++;
    kernel_pages.peak = MAX(kernel_pages.peak, kernel_pages.now);
    return page;
}

void kernel_page_free(void *page)
{
    struct free_page *freed = page;
    freed->next = free_pages;
    free_pages = freed;
    kernel_pages.now--;
}

size_t kernel_room(void)
{
    return physical_direct_room() + (kernel_pages.peak - kernel_pages.now) * PAGE_SIZE;
}
