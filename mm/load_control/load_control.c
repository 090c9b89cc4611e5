#include "mm/load_control/load_control.h"

#include "arch/x86/timer.h"
#include "mm/load_control/working_set.h"
#include "mm/replacement/progress.h"
#include "mm/replacement/replacement.h"

/* A turn lasts this many times as long as swapping the process out and in again. */
#define TURN_IN_SWAPS 8
#define SHORTEST_TURN (200 * NS_PER_MS)
#define SHORTEST_REST (20 * NS_PER_MS)
#define BRIEF_BURST   (20 * NS_PER_MS) /* of CPU time */
#define TINY_PAGES    32

static struct list running = LIST_INIT(running), queue = LIST_INIT(queue);
static uint64_t queue_formed; /* when it last ceased to be empty */

#define for_each_running(item)                         \
    for (struct space *item = after(&running), *next_; \
         item && (next_ = after(&item->load->link), 1); item = next_)

static struct space *after(struct list *link)
{
    return link->next == &running ? NULL : CONTAINER_OF(link->next, struct load, link)->space;
}

static uint32_t capacity(void)
{
    return vm_settings.frames - (vm_settings.daemon ? low_watermark : 0);
}

static uint64_t time_to_transfer(uint32_t pages)
{
    return MIN(pages, vm_settings.frames) * NS_PER_US * vm_settings.latency_us;
}

/* A small process that has only just started or woken: a shell, say. It is suspended last. */
static bool is_interactive(const struct space *space)
{
    uint32_t small = MAX(TINY_PAGES, capacity() / (space->load->has_slept ? 4 : 16));
    return space->working_set->pages <= small &&
           space->cpu_ns - space->load->cpu_at_wake < BRIEF_BURST;
}

static void set_standing(struct space *space, enum standing standing)
{
    struct load *load = space->load;
    if ((load->standing == RUNNING) != (standing == RUNNING))
        working_set_set_counted(space, standing == RUNNING);
    list_remove(&load->link);
    if (standing == RUNNING)
        list_push_back(&running, &load->link);
    load->has_queued = load->standing == SUSPENDED;
    load->standing = standing;
    load->since = timer_now();
    load->cpu_at_paging = space->cpu_ns;
    space->suspended = standing == SUSPENDED;
    space_changed();
}

/* Its pages go to the free pool, so they are lost only as others need the frames. */
static void swap_out(struct space *space)
{
    space_for_each_mapping(mapping, space, 0, USER_END) {
        struct frame *frame = mapping->vpage->frame;
        if (frame && frame->state == FRAME_ACTIVE && !frame->exact && !frame->vpage->wanted)
            replacement_evict(frame);
    }
}

static void suspend(struct space *space, bool keeps_its_place)
{
    uint32_t demand_with_it = demand;
    set_standing(space, SUSPENDED);
    space->load->need = demand_with_it - demand;
    if (list_empty(&queue))
        queue_formed = space->load->since;
    list_insert_before(keeps_its_place ? queue.next : &queue, &space->load->link);

    progress_made(space);
    swap_out(space);
    space->load->suspensions++;
    vm_stats.suspensions++;
    observe_suspension(space);
}

static void resume(struct space *space)
{
    vm_stats.longest_suspension_ns =
        MAX(vm_stats.longest_suspension_ns, timer_now() - space->load->since);
    set_standing(space, RUNNING);
    observe_suspension(space);
    hook_wake_all(space->load);
}

/*
 * Whether the running processes have room, with `extra` more pages wanted by one more process.
 * One that is larger than memory thrashes whatever is done, so small ones may run beside it.
 */
static bool fits(uint32_t extra)
{
    if (demand + extra <= capacity())
        return true;
    uint32_t largest = extra;
    for_each_running(space)
        largest = MAX(largest, space->working_set->pages);
    return largest > capacity() && demand + extra <= largest + capacity() / 4;
}

static void let_sleepers_rest(void)
{
    uint64_t now = timer_now();
    for_each_running(space)
        if (space->load->asleep && now >= space->load->rests_at)
            set_standing(space, RESTING);
}

/* Suspending such a process frees next to nothing, so larger ones go first. */
static bool is_negligible(const struct space *space)
{
    return space->working_set->pages <= capacity() / 64;
}

/* Of the running processes that are not interactive, the one that has run longest; or NULL. */
static struct space *senior(void)
{
    struct space *oldest = NULL;
    for_each_running(space)
        if (!is_interactive(space) && (!oldest || (is_negligible(oldest) && !is_negligible(space))))
            oldest = space;
    return oldest;
}

/* The latest to come in. Interactive processes are spared, unless together they are large. */
static struct space *choose_to_suspend(void)
{
    struct space *spared = senior(), *latest = NULL, *latest_interactive = NULL;
    uint32_t interactive_pages = 0;
    for_each_running(space) {
        if (!is_interactive(space)) {
            if (space != spared && (!latest || is_negligible(latest) || !is_negligible(space)))
                latest = space;
        } else if (space->working_set->pages > TINY_PAGES) {
            interactive_pages += space->working_set->pages;
            latest_interactive = space;
        }
    }
    if (latest)
        return latest;
    return interactive_pages > MAX(capacity() / 4, TINY_PAGES) ? latest_interactive : NULL;
}

static void shed_load(void)
{
    let_sleepers_rest();
    for (struct space *space; !fits(0) && (space = choose_to_suspend());)
        suspend(space, space->load->has_queued);
}

/* A newcomer large enough to matter may not pass those who are waiting. */
static bool would_jump_queue(const struct space *space)
{
    return !list_empty(&queue) && !space->load->has_queued && space->load->since > queue_formed &&
           space->working_set->pages > capacity() / 16 && !is_interactive(space);
}

/*
 * A process is loading from when it starts to run until it has run for a while without waiting for
 * a page, or has had time to fill all of memory.
 */
static bool is_loading(const struct space *space)
{
    const struct load *load = space->load;
    return !load->asleep && space->cpu_ns - load->cpu_at_paging < working_set_window() / 16 &&
           timer_now() - load->since < MAX(SHORTEST_TURN, 2 * time_to_transfer(vm_settings.frames));
}

/*
 * Two processes that load together are both slow, and the processor has nothing to do. One after
 * the other, the first computes while the second loads (Carr and Hennessy's LT/RT rule).
 */
static bool must_wait_to_load(const struct space *space)
{
    if (space->load->standing != RUNNING || !is_loading(space) || is_interactive(space))
        return false;
    for_each_running(other) {
        if (other == space)
            break;
        if (is_loading(other) && !is_interactive(other))
            return true;
    }
    return false;
}

void load_control_note_paging(struct space *space)
{
    space->load->cpu_at_paging = space->cpu_ns;
    space->load->has_paged = true;
}

static void apply_control(struct space *space)
{
    if (vm_settings.load_control && space->load->standing == RUNNING) {
        if (would_jump_queue(space))
            suspend(space, false);
        if (demand > capacity())
            shed_load();
    }
    while (space->load->has_paged && vm_settings.load_control && must_wait_to_load(space) &&
           !hook_killed()) {
        progress_made(space);
        hook_sleep(&running); /* until the next review */
    }
    space->load->has_paged = false;
    while (space->load->standing == SUSPENDED && !hook_killed()) {
        progress_made(space); /* if suspended inside a fault, it may have taken the token since */
        hook_sleep(space->load);
    }
}

void load_control_gate(struct space *space)
{
    if (demand > capacity() || !list_empty(&queue) || space->load->has_paged)
        apply_control(space);
}

/* Until a process has loaded, its working set says too little to let another in. */
static bool someone_is_loading(void)
{
    for_each_running(space)
        if (space->load->has_queued && is_loading(space))
            return true;
    return false;
}

static bool turn_is_over(const struct space *space)
{
    uint64_t turn =
        MAX(SHORTEST_TURN, 2 * time_to_transfer(space->working_set->pages) * TURN_IN_SWAPS);
    return timer_now() - MAX(space->load->since, queue_formed) >= turn;
}

/* Suspends processes that have had their turn until `next` has room. False if it has none yet. */
static bool make_room_for(const struct space *next)
{
    for (struct space *oldest; !fits(next->load->need) && (oldest = senior());) {
        if (!turn_is_over(oldest))
            return false;
        suspend(oldest, false);
    }
    return true;
}

void load_control_review(void)
{
    hook_wake_all(&running);
    while (!list_empty(&queue)) {
        let_sleepers_rest();
        struct space *next = list_first(&queue, struct load, link)->space;
        if (vm_settings.load_control && (someone_is_loading() || !make_room_for(next)))
            return;
        resume(next);
    }
}

void load_control_enter(struct space *space)
{
    list_init(&space->load->link);
    space->load->space = space;
    space->working_set->counted = true;
    set_standing(space, RUNNING);
}

void load_control_leave(struct space *space)
{
    if (space->load->standing == SUSPENDED)
        resume(space);
    list_remove(&space->load->link);
    load_control_review();
}

/*
 * Lending a sleeper's frames costs four transfers of its working set: it and the borrower each go
 * out and come in. A sleep that is known to be shorter is not worth that. One of unknown length is
 * taken to be long once it has lasted as long as the first transfer would have.
 */
void load_control_sleep(struct space *space, uint64_t expected_ns)
{
    uint64_t transfer = MAX(SHORTEST_REST, time_to_transfer(space->working_set->pages));
    space->load->asleep = true;
    space->load->rests_at = expected_ns >= 4 * transfer ? 0 : timer_now() + expected_ns + transfer;
}

void load_control_wake(struct space *space)
{
    space->load->asleep = false;
    space->load->has_slept = true;
    space->load->cpu_at_wake = space->cpu_ns;
    if (space->load->standing == RESTING)
        set_standing(space, RUNNING);
}
