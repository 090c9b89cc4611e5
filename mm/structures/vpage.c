#include "mm/structures/vpage.h"

#include "lib/panic.h"
#include "mm/replacement/reclaim.h"
#include "mm/replacement/replacement.h"
#include "mm/support/heap.h"
#include "mm/swap/device.h"
#include "mm/upcalls.h"

uint32_t vpage_count, vpage_holds;

struct vpage *vpage_create(void)
{
    _Static_assert(sizeof(struct vpage) <= RECORD_SIZE, "a virtual page must fit a record");
    struct vpage *vpage = heap_alloc_record();
    if (!vpage)
        return NULL;
    vpage->frame = NULL;
    vpage->block = NO_BLOCK;
    list_init(&vpage->mappings);
    vpage->wanted = vpage->holds = 0;
    vpage->stored = vpage->in_object = vpage->in_file = vpage->unreadable = false;
    vpage_count++;
    return vpage;
}

void vpage_destroy(struct vpage *vpage)
{
    assert(list_empty(&vpage->mappings) && !vpage->holds && !vpage->wanted);
    vpage_discard(vpage);
    vpage_count--;
    heap_free(vpage);
}

void vpage_discard(struct vpage *vpage)
{
    struct frame *frame = vpage->frame;
    if (frame) {
        replacement_withdraw(frame);
        if (frame->io == IO_NONE || device_cancel(frame)) {
            frame_free(frame);
        } else {
            /* The device is using the frame. It finds no page when it is done, and frees it. */
            frame_set_state(frame, FRAME_LEAVING);
            frame->vpage = NULL;
            vpage->frame = NULL;
        }
        if (vpage->holds)
            hook_wake_all(vpage);
    }
    vpage_free_block(vpage);
}

void vpage_free_block(struct vpage *vpage)
{
    if (vpage->block != NO_BLOCK)
        backing_free(vpage_backing(vpage), vpage->block);
    vpage->block = NO_BLOCK;
    vpage->stored = false;
}

void vpage_hold(struct vpage *vpage)
{
    vpage->holds++;
    vpage_holds++;
}

void vpage_release(struct vpage *vpage)
{
    vpage->holds--;
    vpage_holds--;
    reclaim_notify();
}
