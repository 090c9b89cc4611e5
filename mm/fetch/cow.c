#include "mm/fetch/cow.h"

#include "arch/x86/cpu.h"
#include "mm/allocation/pools.h"
#include "mm/replacement/reclaim.h"
#include "mm/structures/bits.h"

enum fault_result copy_on_write(struct fault *fault)
{
    /*
     * The original is not held while we wait for a frame: enough processes doing that would hold
     * every frame between them. If it is gone afterwards we start again, and should that keep
     * happening, progress.c steps in.
     */
    struct mapping *mapping = fault->mapping;
    check_that(mapping_needs_copy(mapping), "nobody else can see this page, so it needs no copy");
    struct frame *frame = reclaim_frame(fault);
    if (!frame)
        return FAULT_NO_FRAME;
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
    bits_unmap(mapping);
    mapping_redirect(mapping, copy);
    pools_admit(frame);
    vm_stats.cow_copies++;
    fault->original = original;
    if (!source_is_major(fault->source)) /* a fault that had to read the original stays major */
        fault->source = SOURCE_COPY;
    return FAULT_SERVED;
}
