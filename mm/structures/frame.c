#include "mm/structures/frame.h"

#include "arch/x86/cpu.h"
#include "arch/x86/physical.h"
#include "mm/structures/space.h"
#include "mm/support/heap.h"

#define JUNK 0xdeadf4a3

struct frame *core_map;
uint32_t frames_in_state[FRAME_STATES];
struct list stuck_frames = LIST_INIT(stuck_frames);
uint32_t low_watermark, high_watermark;
uint32_t frame_waiters;

static struct list *free_lists; /* one for each colour, or just one without colouring */
static uint32_t free_list_count;
static struct list free_pool = LIST_INIT(free_pool); /* oldest first */

uint32_t colour_of(paddr_t address)
{
    return address / PAGE_SIZE % colour_count();
}

static struct list *free_list_of(const struct frame *frame)
{
    return vm_settings.colouring ? &free_lists[colour_of(frame_address(frame))] : free_lists;
}

bool frame_init(void)
{
    low_watermark = MIN(MAX(vm_settings.frames / 64, 2), 256);
    high_watermark = 2 * low_watermark;
    free_list_count = vm_settings.colouring ? colour_count() : 1;
    paddr_t first_frame = physical_reserve(vm_settings.frames * PAGE_SIZE, PAGE_SIZE);
    core_map = heap_alloc_zeroed(vm_settings.frames * sizeof *core_map);
    free_lists = heap_alloc(free_list_count * sizeof *free_lists);
    if (!core_map || !free_lists)
        return false;
    for (uint32_t i = 0; i < free_list_count; i++)
        list_init(&free_lists[i]);
    for (uint32_t i = 0; i < vm_settings.frames; i++) {
        core_map[i].request.frame = first_frame + i * PAGE_SIZE;
        list_push_back(free_list_of(&core_map[i]), &core_map[i].link);
    }
    frames_in_state[FRAME_FREE] = vm_settings.frames;
    return true;
}

bool page_exists(const struct page *page)
{
    uintptr_t offset = (uintptr_t)page - (uintptr_t)&core_map->page;
    return offset < vm_settings.frames * sizeof *core_map && offset % sizeof *core_map == 0;
}

void frame_set_state(struct frame *frame, enum frame_state state)
{
    frames_in_state[frame->state]--;
    frames_in_state[state]++;
    frame->state = state;
}

void frame_note_use(struct frame *frame, enum access access)
{
    frame->referenced = true;
    if (!frame->restarting)
        frame->used = true;
    frame->restarting = false;
    if (access == ACCESS_WRITE)
        frame->modified = frame->dirty = true;
    observe(PAGE_USED, frame);
}

static struct frame *choose_free(uint32_t colour)
{
    while (list_empty(&free_lists[colour]))
        colour = (colour + 1) % free_list_count;
    return list_first(&free_lists[colour], struct frame, link);
}

static struct frame *choose_pooled(uint32_t colour)
{
    assert_that(!list_empty(&free_pool), "no frame is free, and the free pool is empty");
    if (vm_settings.colouring)
        list_for_each(frame, &free_pool, struct frame, link)
            if (colour_of(frame_address(frame)) == colour)
                return frame;
    return list_first(&free_pool, struct frame, link);
}

struct frame *frame_take(uint32_t colour)
{
    struct frame *frame = frames_in_state[FRAME_FREE] ? choose_free(colour) : choose_pooled(colour);
    list_remove(&frame->link);
    frame->referenced = frame->modified = frame->used = frame->dirty = false;
    frame->restarting = frame->prefetched = false;
    frame_set_state(frame, FRAME_READING);
    return frame;
}

void frame_free(struct frame *frame)
{
    assert_that(frame->state != FRAME_FREE, "the frame is free already");
    assert_that(!frame->vpage, "the frame still holds a page; vpage_detach parts the two");
    assert_that(!frame->pool, "the frame is still in a pool");
    assert_that(frame->request.io == IO_NONE, "a device is still using the frame");
    if (vm_settings.check)
        cpu_fill_page(frame_data(frame), JUNK);
    frame_set_state(frame, FRAME_FREE);
    list_push_front(free_list_of(frame), &frame->link);
    frame_notify();
}

void frame_enter_free_pool(struct frame *frame)
{
    assert_that(frame->state == FRAME_LEAVING && frame->vpage, "the frame holds no evicted page");
    assert_that(!frame->dirty && frame->request.io == IO_NONE, "the page has yet to be written");
    frame_set_state(frame, FRAME_POOLED);
    list_push_back(&free_pool, &frame->link);
    frame_notify();
}

void frame_join_pool(struct frame *frame, struct pool *pool)
{
    assert_that(!frame->pool, "the frame is in a pool already");
    frame->page.id = (uint32_t)frame->vpage;
    if (!pool_add(pool, &frame->page)) {
        frame_make_stuck(frame);
        return;
    }
    frame->pool = pool;
    frame_set_state(frame, FRAME_ACTIVE);
}

void frame_leave_pool(struct frame *frame, enum departure departure)
{
    assert_that(frame->pool, "the frame is in no pool");
    frame->under_quota = pool_traits(frame->pool)->limit != 0;
    pool_remove(frame->pool, &frame->page, departure);
    frame->pool = NULL;
}

void frame_withdraw(struct frame *frame)
{
    if (frame->state == FRAME_ACTIVE)
        frame_leave_pool(frame, NOT_EVICTED);
    else if (frame->state == FRAME_STUCK || frame->state == FRAME_POOLED)
        list_remove(&frame->link);
}

void frame_make_stuck(struct frame *frame)
{
    assert_that(!frame->pool, "the frame must leave its pool first");
    frame_set_state(frame, FRAME_STUCK);
    list_push_back(&stuck_frames, &frame->link);
}

RARE void frame_pin(struct frame *frame)
{
    frame_set_state(frame, FRAME_PINNED);
    space_changed(); /* the quotas come out of the frames that are left */
}

void frame_wait(void)
{
    frame_waiters++;
    hook_sleep(&frame_waiters);
    frame_waiters--;
}

void frame_notify(void)
{
    if (frame_waiters)
        hook_wake_one(&frame_waiters);
}
