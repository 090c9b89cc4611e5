/*
 * Load control: how many processes may run? As many as have room for their working sets.
 *
 *             sleeps for long                  rule 2
 *            <---------------         --------------------->
 *    RESTING                  RUNNING                        SUSPENDED
 *            --------------->         <---------------------
 *                  wakes                   rules 3 and 4
 *
 * 1. Processes load their pages one at a time, so that one can compute while the next loads.
 * 2. When the working sets do not fit and pages are being fought over, processes are suspended
 *    until the rest fit. But none is suspended unless the rest can use the processor.
 * 3. A suspended process waits in a queue. It is resumed as soon as it has room, or on trial if the
 *    processor and the device are both idle.
 * 4. The first in the queue may also count as room the frames of those whose turn is over. With n
 *    processes suspended, none waits for more than n of the longest turns.
 *
 * Three kinds of process stand aside from these rules:
 *
 * - One that sleeps for longer than it takes to swap it is RESTING, and takes no room.
 * - The smallest, such as a shell, would free too little to be worth suspending.
 * - A giant, which is larger than memory, pages whatever is done. Giants take turns with each other
 *   and take no room from the rest.
 */
#pragma once

#include "mm/load_control/census.h"
#include "mm/structures/access.h"

void load_control_enter(struct space *space);
void load_control_leave(struct space *space);

/* A fault has read its page, or waited for a frame. Its page has yet to join the working set. */
void load_control_note_paging(const struct fault *fault);
/* The process goes to sleep by its own wish, for a time that is 0 if unknown; and wakes again. */
void load_control_sleep(struct space *space, uint64_t expected_ns);
void load_control_wake(struct space *space);

/* Comes every few milliseconds, and applies the rules. */
void load_control_review(void);
/* Comes before each return to user mode, which is where a process is made to wait. May sleep. */
void load_control_gate(struct space *space);
