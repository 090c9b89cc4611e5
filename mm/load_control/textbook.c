/*
 * load-control=textbook: the working-set rule (Denning, 1968), as courses state it.
 *
 * 1. While the working sets exceed the frames, suspend a process.
 * 2. When there is room for the first in the queue, and paging has died down, resume it.
 * 3. Take turns: the frames of a process whose turn is over count as room.
 *
 * Five jobs need 200 pages each, and there are 900 frames. So one is suspended, and the other four
 * stop faulting. When a turn is over the fifth is resumed, and rule 1 sends another to the queue.
 *
 * Courses leave open who goes. Here it is never a small process, since that would free little, and
 * never the last large one, since a process that is larger than memory must run some time too.
 */
#include "mm/load_control/controller.h"

/* Rule 1 will not take its frames away to make room for another. */
static bool keeps_its_frames(const struct load *load)
{
    return is_in_its_turn(load) || is_small(load);
}

/* No large process is in its turn, so one that is resumed can have all of memory. */
static bool all_turns_are_over(void)
{
    for_each_load(load, &running)
        if (is_in_its_turn(load) && !is_small(load))
            return false;
    return true;
}

/* Whether a suspended process fits beside those that keep their frames. */
static bool has_room(const struct load *waiter)
{
    return frames_needed(keeps_its_frames, waiter, waiter->need) <= capacity();
}

/* The first that is not in its turn, or else the latest to come in. NULL if nobody may go. */
static struct load *choose_victim(void)
{
    struct load *first_without_turn = NULL, *latest = NULL;
    uint32_t large = 0;
    for_each_load(load, &running) {
        if (is_small(load))
            continue;
        large++;
        if (!first_without_turn && !is_in_its_turn(load))
            first_without_turn = load;
        if (!latest || load->since > latest->since)
            latest = load;
    }
    if (large < 2)
        return NULL;
    return first_without_turn ? first_without_turn : latest;
}

/* Rule 1. A victim that loses a part of its turn is the first to come back. */
static void suspend_while_overloaded(void)
{
    for (struct load *victim; is_overloaded() && (victim = choose_victim());)
        suspend(victim, is_in_its_turn(victim) ? AT_FRONT : AT_BACK);
}

/*
 * Rules 2 and 3. Nobody passes the first in the queue, so nobody starves. It waits while someone is
 * paging, because working sets may still be growing, and the device has enough to do.
 */
static void resume_if_there_is_room(void)
{
    if (list_empty(&queue))
        return;
    struct load *first = list_first(&queue, struct load, link);
    if (all_turns_are_over() || (has_room(first) && !someone_paged))
        resume(first, WITH_TURN);
}

static void review(void)
{
    resume_if_there_is_room();
    suspend_while_overloaded();
}

const struct controller textbook_controller = {.review = review};
