/*
 * Load control: how many processes may run? As many as have room for their working sets.
 *
 *             sleeps for long          memory is short, or its turn is over
 *            <---------------         ------------------------------------->
 *    RESTING                  RUNNING                                        SUSPENDED
 *            --------------->         <-------------------------------------
 *                  wakes               first in the queue, and there is room
 *
 * Only RUNNING processes count towards the demand. A suspended process is swapped out whole and
 * waits in a queue. The process that has run longest is never suspended for lack of room, so one
 * that is larger than memory still runs; and while anyone waits, each runs for only one turn, so
 * nobody starves.
 */
#pragma once

#include "lib/list.h"

struct space;

enum standing {
    RUNNING,
    RESTING,
    SUSPENDED
};

/* A space's part in load control. */
struct load {
    struct space *space;
    enum standing standing;
    struct list link; /* among the running or in the queue, longest there first */
    uint64_t since;   /* when it took this standing */
    bool has_queued;  /* it is RUNNING because its turn came, not because it started or woke */
    uint32_t need;    /* SUSPENDED: what it would add to the demand */
    uint32_t suspensions;

    uint64_t cpu_at_paging; /* its CPU time when it last waited for a page or a frame */
    bool has_paged;         /* it has done so since it was last in user mode */

    bool asleep;          /* by its own wish, not for a page */
    uint64_t rests_at;    /* when that sleep will count as long */
    bool has_slept;       /* ever, as interactive programs do */
    uint64_t cpu_at_wake; /* its CPU time when it last woke */
};

void load_control_enter(struct space *space);
void load_control_leave(struct space *space);

/* The process waits for a page or a frame. */
void load_control_note_paging(struct space *space);
/* It goes to sleep by its own wish, for a time that is 0 if unknown; and wakes again. */
void load_control_sleep(struct space *space, uint64_t expected_ns);
void load_control_wake(struct space *space);

/* Comes before each return to user mode, which is where a suspended process stops. May sleep. */
void load_control_gate(struct space *space);
/* Comes every few milliseconds: lets suspended processes back in. */
void load_control_review(void);
