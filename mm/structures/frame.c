#include "mm/structures/frame.h"

#include "arch/x86/cpu.h"
#include "arch/x86/physical.h"
#include "lib/panic.h"
#include "mm/placement/placement.h"
#include "mm/replacement/reclaim.h"
#include "mm/structures/vpage.h"
#include "mm/support/heap.h"
#include "mm/support/settings.h"

#define JUNK 0xdeadf4a3

struct frame *core_map;
paddr_t first_frame;
uint32_t frames_in_state[FRAME_STATES];

static struct list *free_lists; /* one for each colour, or just one without colouring */
static uint32_t free_list_count;
static struct list free_pool = LIST_INIT(free_pool); /* oldest first */

static struct list *free_list_of(const struct frame *frame)
{
    return vm_settings.colouring ? &free_lists[colour_of(frame_address(frame))] : free_lists;
}

bool frame_init(void)
{
    free_list_count = vm_settings.colouring ? colour_count() : 1;
    first_frame = physical_reserve(vm_settings.frames * PAGE_SIZE, PAGE_SIZE);
    core_map = heap_alloc_zeroed(vm_settings.frames * sizeof *core_map);
    free_lists = heap_alloc(free_list_count * sizeof *free_lists);
    if (!core_map || !free_lists)
        return false;
    for (uint32_t i = 0; i < free_list_count; i++)
        list_init(&free_lists[i]);
    for (uint32_t i = 0; i < vm_settings.frames; i++)
        list_push_back(free_list_of(&core_map[i]), &core_map[i].link);
    frames_in_state[FRAME_FREE] = vm_settings.frames;
    return true;
}

static struct frame *choose_free(uint32_t colour)
{
    while (list_empty(&free_lists[colour]))
        colour = (colour + 1) % free_list_count;
    return list_first(&free_lists[colour], struct frame, link);
}

static SLOW_PATH struct frame *choose_pooled(uint32_t colour)
{
    assert(!list_empty(&free_pool));
    if (vm_settings.colouring)
        list_for_each(frame, &free_pool, struct frame, link)
            if (colour_of(frame_address(frame)) == colour)
                return frame;
    return list_first(&free_pool, struct frame, link);
}

static void forget_page(struct frame *frame)
{
    if (frame->vpage)
        frame->vpage->frame = NULL;
    frame->vpage = NULL;
    frame->referenced = frame->modified = frame->used = frame->dirty = false;
    frame->prefetched = frame->in_private_pool = false;
}

struct frame *frame_take(uint32_t colour)
{
    struct frame *frame = frames_in_state[FRAME_FREE] ? choose_free(colour) : choose_pooled(colour);
    list_remove(&frame->link);
    forget_page(frame);
    frame_set_state(frame, FRAME_READING);
    return frame;
}

void frame_free(struct frame *frame)
{
    assert(frame->state != FRAME_FREE && frame->io == IO_NONE);
    if (vm_settings.check)
        cpu_fill_page(frame_data(frame), JUNK);
    forget_page(frame);
    frame_set_state(frame, FRAME_FREE);
    list_push_front(free_list_of(frame), &frame->link);
    reclaim_notify();
}

void frame_retire(struct frame *frame)
{
    assert(!frame->dirty);
    if (!vm_settings.daemon || frame->in_private_pool) {
        frame_free(frame);
        return;
    }
    frame_set_state(frame, FRAME_POOLED);
    list_push_back(&free_pool, &frame->link);
    reclaim_notify();
}
