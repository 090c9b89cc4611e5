#include "mm/load_control/load_control.h"

#include "arch/x86/timer.h"
#include "mm/load_control/meter.h"
#include "mm/load_control/working_set.h"
#include "mm/replacement/progress.h"
#include "mm/replacement/replacement.h"

/* A turn is this many times as long as swapping the process out and in. */
#define TURN_IN_SWAPS 12
#define SHORTEST_TURN (200 * NS_PER_MS)
#define SHORTEST_REST (20 * NS_PER_MS)

/* Whoever begins a turn joins the back of `running`. Others join the front, where victims are. */
static struct list running = LIST_INIT(running), queue = LIST_INIT(queue);
static uint32_t queue_length;

static bool someone_paged; /* since the last review */

/* For rule 3's trials. */
static struct reading last_change; /* when someone was last suspended or resumed */
static bool last_was_trial;
static uint64_t patience; /* how long the machine must idle before the next */

static uint64_t turn_for(uint32_t pages)
{
    return MAX(SHORTEST_TURN, TURN_IN_SWAPS * time_to_swap(pages));
}

static void set_standing(struct load *load, enum standing standing)
{
    if ((load->standing == RUNNING) != (standing == RUNNING))
        working_set_set_counted(load->space, standing == RUNNING);
    list_remove(&load->link);
    if (standing == RUNNING)
        list_push_front(&running, &load->link);
    load->standing = standing;
    load->space->suspended = standing == SUSPENDED;
    space_changed();
}

/*
 * Evicts a suspended process's pages, but for those that a running one wants. They go to the free
 * pool, so they are lost only as others need the frames.
 */
static void swap_out(struct space *space)
{
    space_for_each_mapping(mapping, space, 0, USER_END) {
        struct frame *frame = mapping->vpage->frame;
        if (frame && frame->state == FRAME_ACTIVE && !frame->exact && !frame->vpage->wanted)
            replacement_evict(frame);
    }
}

/* A trial that ends in a suspension has failed, so the next must wait for longer. */
static void note_change(const struct load *load)
{
    if (last_was_trial)
        patience = load->standing == SUSPENDED ? 2 * patience : patience / 2;
    patience =
        MIN(MAX(patience, time_to_swap(vm_settings.frames) / 4), turn_for(vm_settings.frames));
    last_was_trial = false;
    last_change = meter_read();
    observe_suspension(load->space);
}

static void suspend(struct load *load, bool keeps_its_place)
{
    uint32_t demand_with_it = demand;
    set_standing(load, SUSPENDED);
    list_insert_before(keeps_its_place ? queue.next : &queue, &load->link);
    load->need = demand_with_it - demand;
    load->loaded = has_loaded(load);
    load->since = timer_now();
    load->deadline = load->since + ++queue_length * turn_for(vm_settings.frames);
    load->suspensions++;
    vm_stats.suspensions++;
    note_change(load);
    progress_made(load->space);
    swap_out(load->space);
}

static void resume(struct load *load)
{
    uint64_t now = timer_now();
    vm_stats.longest_suspension_ns = MAX(vm_stats.longest_suspension_ns, now - load->since);
    queue_length--;
    set_standing(load, RUNNING);
    load->since = now;
    load->has_turn = load->loaded = false;
    load->cpu_at_paging = load->space->cpu_ns;
    note_change(load);
    hook_wake_all(load);
}

static void resume_for_turn(struct load *load)
{
    resume(load);
    list_remove(&load->link);
    list_push_back(&running, &load->link);
    load->has_turn = true;
    load->turn_began = load->since;
}

/* Turns are cut short if those who wait would make more use of the processor than those who run. */
static bool is_in_its_turn(struct load *load, const struct census *census)
{
    if (!load->has_turn || list_empty(&queue) || census->all_wait)
        return false;
    uint64_t turn = turn_for(size_of(load));
    uint32_t used = census->appetite, offered = census->waiting_appetite;
    if (offered > used)
        turn = MAX(turn * used / offered * used / offered, turn / TURN_IN_SWAPS);
    load->has_turn = timer_now() - load->turn_began < turn; /* once over, it stays over */
    return load->has_turn;
}

/* What is taken by the processes whose turn is not over. */
static struct room taken_by_turns(const struct census *census)
{
    struct room taken = {0};
    for_each_load(load, &running) {
        if (is_in_its_turn(load, census)) {
            taken.giants += is_giant(load);
            taken.pages += is_giant(load) ? 0 : size_of(load);
        }
    }
    taken.pages = MIN(taken.pages, census->taken.pages); /* they may share pages */
    return taken;
}

/* Rule 1: load one at a time. */

static bool must_wait_to_load(struct load *load)
{
    if (load->standing != RUNNING || !is_loading(load))
        return false;
    for (struct list *link = load->link.next; link != &running; link = link->next) {
        struct load *earlier = CONTAINER_OF(link, struct load, link);
        if (is_loading(earlier) && !earlier->asleep)
            return true;
    }
    return false;
}

/* Rule 2: suspend. */

/*
 * The demand does not fit, and that is causing faults. Once someone is suspended or held back,
 * memory is known to be short, and any paging is evidence enough.
 */
static bool pages_are_fought_over(void)
{
    bool is_known = !list_empty(&queue) || meter_shows_losses();
    for_each_load(load, &running)
        is_known |= load->held_back;
    return demand > capacity() && someone_paged && is_known;
}

/*
 * It takes room that is lacking, and the others alone would keep the processor full. Or else the
 * device cannot keep up, and the others alone would keep the processor far busier than it is.
 */
static bool is_worth_suspending(struct load *load, struct room taken, const struct census *census)
{
    bool thrashing = meter_device() > WHOLE * 3 / 4;
    if (is_giant(load))
        return taken.giants > 1 && thrashing && !load->cooperates;
    uint32_t others = census->sure_appetite - sure_appetite_of(load);
    return taken.pages > capacity() && size_of(load) > census->small_size &&
           (others >= WHOLE * 15 / 16 ||
            (thrashing && others >= meter_processor() * 4 / 3 + WHOLE / 32));
}

/*
 * Those outside their turn go first. If the turns themselves no longer fit, the latest to come in
 * goes, and is the first to return. False if nobody is worth suspending.
 */
static bool suspend_one(void)
{
    struct census census = census_take(&running, &queue);
    struct room turns = taken_by_turns(&census);
    struct load *latest = NULL;
    for_each_load(load, &running) {
        if (is_in_its_turn(load, &census)) {
            if (is_worth_suspending(load, turns, &census) &&
                (!latest || load->since > latest->since))
                latest = load;
        } else if (load->held_back ||
                   (load != census.last && is_worth_suspending(load, census.taken, &census))) {
            suspend(load, false);
            return true;
        }
    }
    if (latest)
        suspend(latest, true);
    return latest != NULL;
}

/* When a queue forms, those who are left running begin their turns. */
static void shed_load(void)
{
    bool was_empty = list_empty(&queue);
    while (suspend_one()) {
        /* Each suspension changes the census. */
    }
    if (was_empty && !list_empty(&queue)) {
        for_each_load(load, &running) {
            load->has_turn = true;
            load->turn_began = timer_now();
        }
    }
}

/* Rules 3 and 4: resume, and take turns. */

/*
 * Whether a suspended process that needs this many frames fits beside what is `taken`. One that was
 * stopped as it loaded may yet grow, and is taken to need at least `largest`.
 */
static bool has_room(const struct load *load, uint32_t need, struct room taken, uint32_t largest)
{
    if (is_giant(load))
        return taken.giants == 0;
    return taken.pages + (load->loaded ? need : MAX(need, largest)) <= capacity();
}

/* Working sets can overstate the need. If the processor idles, and not for paging, try one more. */
static bool is_time_for_trial(void)
{
    struct reading now = meter_read();
    uint64_t time = now.time_ns - last_change.time_ns;
    uint64_t idle = now.idle_ns - last_change.idle_ns;
    uint64_t paging = now.device_ns - last_change.device_ns;
    return time >= patience && idle > paging + time / 4;
}

static void resume_one(void)
{
    struct census census = census_take(&running, &queue);
    if (census.someone_loads)
        return;
    struct load *first = list_first(&queue, struct load, link);
    if (has_room(first, first->need, census.taken, census.largest) ||
        has_room(first, size_of(first), taken_by_turns(&census), census.largest)) {
        resume_for_turn(first);
        return;
    }
    for_each_load(load, &queue) {
        if (has_room(load, load->need, census.taken, census.largest)) {
            resume(load); /* with no turn, so that it does not keep the first waiting */
            return;
        }
    }
    if (is_time_for_trial()) {
        resume_for_turn(first);
        last_was_trial = true;
    }
}

void load_control_review(void)
{
    uint64_t now = timer_now();
    meter_update();
    for_each_load(load, &queue)
        if (now >= load->deadline || !vm_settings.load_control)
            resume_for_turn(load);
    if (vm_settings.load_control && (demand > capacity() || !list_empty(&queue))) {
        for_each_load(load, &running)
            if (load->asleep && now >= load->rests_at)
                set_standing(load, RESTING);
        if (pages_are_fought_over())
            shed_load();
        if (!list_empty(&queue))
            resume_one();
    }
    someone_paged = false;
    hook_wake_all(&running);
}

/* Returns when the running process is not suspended, or has been killed. May sleep. */
static void wait_while_suspended(struct space *space)
{
    while (space->suspended && !hook_killed()) {
        progress_made(space); /* if suspended inside a fault, it may have taken the token since */
        hook_sleep(space->load);
    }
}

void load_control_gate(struct space *space)
{
    struct load *load = space->load;
    while (load->just_paged && vm_settings.load_control && must_wait_to_load(load) &&
           !hook_killed()) {
        load->held_back = true;
        progress_made(space);
        hook_sleep(&running); /* until the next review */
    }
    load->just_paged = load->held_back = false;
    wait_while_suspended(space);
}

void load_control_note_paging(const struct fault *fault)
{
    struct load *load = fault->space->load;
    load->loaded = has_loaded(load);
    load->cpu_at_paging = fault->space->cpu_ns;
    load->just_paged = someone_paged = true;
    if (source_is_major(fault->source) && fault->mapping && fault->mapping->in_working_set)
        meter_note_loss();
}

void load_control_enter(struct space *space)
{
    struct load *load = space->load;
    *load = (struct load){.space = space, .standing = RUNNING, .since = timer_now()};
    list_push_front(&running, &load->link);
    space->working_set->counted = true;
}

void load_control_leave(struct space *space)
{
    if (space->suspended)
        resume(space->load);
    list_remove(&space->load->link);
    if (!list_empty(&queue))
        resume_one();
}

/*
 * Lending a sleeper's frames means swapping both it and the borrower. A sleep that is known to be
 * shorter is not worth that. One of unknown length is taken to be long once it has lasted a while.
 */
void load_control_sleep(struct space *space, uint64_t expected_ns)
{
    struct load *load = space->load;
    uint64_t a_while = MAX(SHORTEST_REST, time_to_swap(size_of(load)) / 2);
    load->asleep = true;
    load->waits_for_other = expected_ns == 0;
    load->cooperates |= load->waits_for_other;
    load->fell_asleep = timer_now();
    load->rests_at = expected_ns >= 4 * a_while ? 0 : load->fell_asleep + expected_ns + a_while;
}

void load_control_wake(struct space *space)
{
    struct load *load = space->load;
    uint64_t now = timer_now();
    load->asleep = false;
    if (load->waits_for_other)
        load->cooperated_at = now;
    note_time(load, now - load->fell_asleep);
    if (load->standing == RESTING)
        set_standing(load, RUNNING);
}
