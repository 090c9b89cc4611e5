#include "mm/calls/pin.h"

#include "mm/allocation/pools.h"

uint32_t pin_limit(void)
{
    return (vm_settings.frames - MINIMUM_QUOTA) / 2;
}

bool pin_is_wanted(const struct frame *frame)
{
    vpage_for_each_mapping(mapping, frame->vpage)
        if (mapping->space->has_locked && region_find(mapping->space, mapping->address)->locked)
            return true;
    return false;
}

/* mlock has checked the limit, but a locked stack can grow past it. Those pages are not pinned. */
static void review(struct frame *frame)
{
    if (!frame_is_resident(frame) || frame->exact || pin_is_wanted(frame) == frame_is_pinned(frame))
        return;
    if (frame_is_pinned(frame)) {
        pools_admit(frame);
        frame_notify();
    } else if (frames_in_state[FRAME_PINNED] < pin_limit()) {
        frame_withdraw(frame);
        frame_set_state(frame, FRAME_PINNED);
        vpage_for_each_mapping(mapping, frame->vpage)
            working_set_drop(mapping);
    }
    space_changed(); /* the quotas come out of the frames that are left */
}

void pin_review(struct space *space, vaddr_t start, vaddr_t end)
{
    space_for_each_mapping(mapping, space, start, end)
        review(mapping->vpage->frame);
}

void pin_note_fault(const struct fault *fault)
{
    review(fault->original);
    review(fault->mapping->vpage->frame);
}
