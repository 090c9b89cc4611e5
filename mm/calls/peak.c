#include "mm/calls/peak.h"

#include "mm/placement/huge.h"

static uint32_t resident(struct space *space)
{
    return space->mapping_count - space->absent_count + huge_resident(space);
}

void peak_update(struct space *space)
{
    uint32_t now = resident(space);
    space->peak_resident = MAX(space->peak_resident, now);
}

static void mark(struct mapping *mapping, bool absent)
{
    mapping->space->absent_count += absent - mapping->absent;
    mapping->absent = absent;
}

void peak_recount(struct space *space)
{
    space_for_each_mapping(mapping, space, 0, USER_END)
        mark(mapping, !frame_is_resident(mapping->vpage->frame));
    peak_update(space);
}

/* The process may be in a fault, with a mapping that has no frame yet. Hence the recount. */
void peak_note_leaving(struct frame *frame)
{
    vpage_for_each_mapping(mapping, frame->vpage) {
        struct space *space = mapping->space;
        if (!space->absent_count && resident(space) > space->peak_resident)
            peak_recount(space);
        mark(mapping, true);
    }
}

void peak_note_present(struct mapping *mapping)
{
    mark(mapping, false);
    peak_update(mapping->space);
}

void peak_note_unmapping(struct space *space, vaddr_t start, vaddr_t end)
{
    peak_update(space);
    if (space->absent_count)
        space_for_each_mapping(mapping, space, start, end)
            mark(mapping, false);
}
