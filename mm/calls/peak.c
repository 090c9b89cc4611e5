#include "mm/calls/peak.h"

#include "mm/huge/huge.h"

#define LARGE_PART 8 /* a range is large if it could hold an eighth of the mappings */

void peak_update(struct space *space)
{
    struct peak *peak = space->peak;
    uint32_t resident = space->mapping_count + huge_resident(space);
    if (peak->has_lost_pages && resident > peak->pages)
        space_for_each_mapping(mapping, space, 0, USER_END)
            resident -= !frame_is_resident(mapping->vpage->frame);
    peak->pages = MAX(peak->pages, resident);
}

void peak_note_leaving(struct frame *frame)
{
    vpage_for_each_mapping(mapping, frame->vpage) {
        if (!mapping->space->peak->has_lost_pages) {
            mapping->space->peak->has_lost_pages = true;
            peak_update(mapping->space);
        }
    }
}

void peak_note_giving_up(struct space *space, vaddr_t start, vaddr_t end)
{
    uint32_t pages = (end - start) / PAGE_SIZE;
    if (!space->peak->has_lost_pages || pages >= space->mapping_count / LARGE_PART)
        peak_update(space);
}
