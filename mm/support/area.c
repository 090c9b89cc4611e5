#include "mm/support/area.h"

#include "arch/x86/mmu.h"
#include "arch/x86/physical.h"
#include "lib/bitmap.h"

#define AREA_PAGES ((WINDOW - KERNEL_AREA) / PAGE_SIZE)

static uint32_t area_map[BITMAP_WORDS(AREA_PAGES)];

static vaddr_t area_address(uint32_t index)
{
    return KERNEL_AREA + index * PAGE_SIZE;
}

/* An allocation ends at the first unmapped page, which is free or is the next one's guard. */
void area_free(vaddr_t start)
{
    uint32_t index = (start - KERNEL_AREA) / PAGE_SIZE;
    bitmap_clear(area_map, index - 1);
    for (void *page; (page = mmu_unmap_kernel(area_address(index))); index++) {
        kernel_page_free(page);
        bitmap_clear(area_map, index);
    }
}

void *area_alloc(uint32_t pages)
{
    uint32_t guard, gap_end = 0;
    do {
        guard = bitmap_find(area_map, gap_end, AREA_PAGES, false);
        if (guard + pages + 1 >= AREA_PAGES)
            return NULL;
        gap_end = bitmap_find(area_map, guard, guard + pages + 1, true);
    } while (gap_end <= guard + pages);

    bitmap_set(area_map, guard);
    for (uint32_t index = guard + 1; index <= guard + pages; index++) {
        void *page = kernel_page_alloc();
        if (!page || !mmu_map_kernel(area_address(index), page)) {
            if (page)
                kernel_page_free(page);
            area_free(area_address(guard + 1));
            return NULL;
        }
        bitmap_set(area_map, index);
    }
    return (void *)area_address(guard + 1);
}
