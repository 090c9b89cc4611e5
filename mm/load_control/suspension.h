/*
 * The mechanism of load control. It suspends and resumes, and leaves whom and when to a controller.
 *
 *             sleeps for long                 suspend
 *            <---------------         --------------------->
 *    resting                  running                        suspended
 *            --------------->         <---------------------
 *                  wakes                      resume
 *
 * Only the working sets of the running count in the demand. "Running" includes waiting for the
 * processor or for a page, and short sleeps.
 */
#pragma once

#include "mm/load_control/working_set.h"

/* A space's part in load control. A controller writes only the notes. */
struct load {
    struct space *space;
    struct list link;     /* in `running` or in `queue`, unless it rests */
    uint64_t since;       /* when it started, or was last suspended or resumed */
    uint64_t turn_began;  /* 0 if it has no turn */
    uint32_t need;        /* while suspended: the pages that it would add to the demand */
    uint64_t deadline;    /* while suspended: when it is resumed at the latest */
    uint32_t suspensions; /* how many it has had */

    bool asleep; /* by its own wish, not for a page */
    uint64_t fell_asleep, rests_at, slept_ns;

    bool just_paged, held_back; /* since it was last in user mode; and by must_wait */
    uint64_t cpu_at_paging;     /* its CPU time when it last paged, or was resumed */
    uint64_t longest_calm_ns;   /* the most CPU time between two of those, since it was resumed */

    uint64_t notes[5]; /* the controller's own. They are zero when it first meets the process */
};

typedef bool load_test(const struct load *load);

/* Those with no turn stand at the front, the newest first. The others follow in order of turn. */
extern struct list running;
extern struct list queue;  /* of the suspended */
extern bool someone_paged; /* since the last review */

/* Declares `item` and runs it over a list. The body may suspend or resume it. */
#define for_each_load(item, list) list_for_each_safe(item, list, struct load, link)

enum place {
    AT_BACK,
    AT_FRONT
};

enum turn {
    WITHOUT_TURN,
    WITH_TURN
};

/* Stops a running process, swaps it out, and puts it in the queue. */
void suspend(struct load *load, enum place place);
void resume(struct load *load, enum turn turn);
/* Returns when the current process is not suspended, or has been killed. May sleep. */
void wait_while_suspended(struct space *space);
/* Takes a running process out of the demand, and puts a resting one back. */
void begin_rest(struct load *load);
void end_rest(struct load *load);

/* The pages in its working set. */
uint32_t size_of(const struct load *load);
/* To write that many pages out, and read them in again. */
uint64_t time_to_swap(uint32_t pages);
/* A turn is long enough to be worth the swapping. A new process has none. */
bool is_in_its_turn(const struct load *load);
