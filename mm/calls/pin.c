#include "mm/calls/pin.h"

#include "mm/allocation/pools.h"

bool pin_is_wanted(struct vpage *vpage)
{
    vpage_for_each_mapping(mapping, vpage)
        if (mapping->space->locked_size && region_find(mapping->space, mapping->address)->lock)
            return true;
    return false;
}

static void unlock_if_unwanted(struct vpage *vpage)
{
    if (!vpage->locked || pin_is_wanted(vpage))
        return;
    vpage->locked = false;
    if (frame_is_pinned(vpage->frame)) {
        pools_admit(vpage->frame);
        frame_notify();
        space_changed(); /* there is one more frame for the quotas */
    }
}

/* A pinned page has its own room, and so is no part of the demand. */
static void lock(struct mapping *mapping)
{
    vpage_lock(mapping->vpage);
    working_set_drop(mapping);
}

void pin_set(struct space *space, struct region *region, enum lock wanted)
{
    region_set_lock(space, region, wanted);
    space_for_each_mapping(mapping, space, region->start, region->end) {
        if (wanted == UNLOCKED)
            unlock_if_unwanted(mapping->vpage);
        else
            lock(mapping);
    }
}

RARE void pin_note_fault(const struct fault *fault)
{
    if (region_find(fault->space, fault->address)->lock == UNLOCKED)
        return;
    lock(fault->mapping);
    if (fault->original && fault->original->vpage)
        unlock_if_unwanted(fault->original->vpage);
}
