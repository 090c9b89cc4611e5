#include "mm/fetch/cow.h"

#include "arch/x86/cpu.h"
#include "mm/replacement/reclaim.h"
#include "mm/replacement/replacement.h"

enum fault_result copy_on_write(struct mapping *mapping)
{
    /*
     * The original is not held while we wait for a frame: enough processes doing that would hold
     * every frame between them. If it is gone afterwards we start again, and should that keep
     * happening, progress.c steps in.
     */
    struct frame *frame = reclaim_frame(mapping->space, mapping->address);
    if (!frame)
        return FAULT_NO_MEMORY;
    struct frame *original = mapping->vpage->frame;
    if (!original || original->state == FRAME_READING) {
        frame_free(frame);
        return FAULT_RETRY;
    }
    struct vpage *copy = vpage_create();
    if (!copy) {
        frame_free(frame);
        return FAULT_NO_MEMORY;
    }

    cpu_copy_page(frame_data(frame), frame_data(original));
    frame->dirty = true;
    vpage_attach(copy, frame);
    mapping_redirect(mapping, copy);
    replacement_admit(frame, mapping->space, mapping->address);
    vm_stats.cow_copies++;
    if (!source_is_major(mapping->space->source)) /* reading the original counts for more */
        mapping->space->source = SOURCE_COPY;
    return FAULT_SERVED;
}
