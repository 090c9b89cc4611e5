/*
 * Load control: how many processes may run? As many as have room for their working sets. These are
 * the moments at which it is called. suspension.h is its mechanism, and textbook.c is a rule.
 */
#pragma once

#include "mm/load_control/suspension.h"
#include "mm/structures/access.h"

void load_control_enter(struct space *space);
void load_control_leave(struct space *space);

/* A fault has read its page, or waited for a frame. */
void load_control_note_paging(const struct fault *fault);
/* The process goes to sleep by its own wish, for a time that is 0 if unknown; and wakes again. */
void load_control_sleep(struct space *space, uint64_t expected_ns);
void load_control_wake(struct space *space);

/* Comes every few milliseconds, and lets the controller decide. */
void load_control_review(void);
/* Comes before each return to user mode, which is where a process is made to wait. May sleep. */
void load_control_gate(struct space *space);
