#include "mm/load_control/load_control.h"

#include "arch/x86/timer.h"
#include "lib/string.h"
#include "mm/load_control/controller.h"
#include "mm/replacement/progress.h"

#define SHORTEST_REST (20 * NS_PER_MS)

#define DECLARE(name, symbol) extern const struct controller symbol;
#define ADDRESS(name, symbol) &(symbol),
LOAD_CONTROLLERS(DECLARE)
static const struct controller *const controllers[] = {NULL, LOAD_CONTROLLERS(ADDRESS)};
static const struct controller *controller; /* the one in charge: none with load-control=off */

void load_control_enter(struct space *space)
{
    *space->load = (struct load){.space = space, .since = timer_now()};
    list_push_front(&running, &space->load->link);
    space->working_set->counted = true;
}

void load_control_leave(struct space *space)
{
    if (space->suspended)
        resume(space->load, WITHOUT_TURN);
    list_remove(&space->load->link);
}

void load_control_note_paging(const struct fault *fault)
{
    struct load *load = fault->space->load;
    load->longest_calm_ns = MAX(load->longest_calm_ns, fault->space->cpu_ns - load->cpu_at_paging);
    load->cpu_at_paging = fault->space->cpu_ns;
    load->just_paged = someone_paged = true;
}

/*
 * Lending a sleeper's frames means swapping both it and the borrower. A sleep that is known to be
 * shorter is not worth that. One of unknown length is taken to be long once it has lasted a while.
 */
void load_control_sleep(struct space *space, uint64_t expected_ns)
{
    struct load *load = space->load;
    uint64_t now = timer_now(), a_while = MAX(SHORTEST_REST, time_to_swap(size_of(load)) / 2);
    load->asleep = true;
    load->fell_asleep = now;
    load->rests_at = expected_ns >= 4 * a_while ? now : now + expected_ns + a_while;
}

void load_control_wake(struct space *space)
{
    struct load *load = space->load;
    load->asleep = false;
    load->slept_ns += timer_now() - load->fell_asleep;
    if (space->resting)
        end_rest(load);
}

/* The new controller finds everyone running, and nothing in their notes. */
static void change_controller(void)
{
    controller = controllers[vm_settings.load_control];
    list_for_each(space, &all_spaces, struct space, link) {
        if (space->suspended)
            resume(space->load, WITHOUT_TURN);
        if (space->resting)
            end_rest(space->load);
        memset(space->load->notes, 0, sizeof space->load->notes);
    }
}

static void consult_controller(void)
{
    uint64_t now = timer_now();
    for_each_load(load, &queue) /* the bound holds whatever the controller does */
        if (now >= load->deadline)
            resume(load, WITH_TURN);
    if (is_overloaded() || !list_empty(&queue)) {
        for_each_load(load, &running)
            if (load->asleep && now >= load->rests_at)
                begin_rest(load);
        find_the_small();
    }
    bool nobody_waited = list_empty(&queue);
    controller->review();
    if (nobody_waited && !list_empty(&queue)) {
        for_each_load(load, &running) /* a queue has formed, so their turns begin */
            load->turn_began = now;
    }
}

void load_control_review(void)
{
    if (controller != controllers[vm_settings.load_control])
        change_controller();
    if (controller)
        consult_controller();
    someone_paged = false;
    hook_wake_all(&running);
}

void load_control_gate(struct space *space)
{
    struct load *load = space->load;
    while (load->just_paged && !space->suspended && controller && controller->must_wait &&
           controller->must_wait(load) && !hook_killed()) {
        load->held_back = true;
        progress_made(space);
        hook_sleep(&running); /* until the next review */
    }
    load->just_paged = load->held_back = false;
    wait_while_suspended(space);
}
