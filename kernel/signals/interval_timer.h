/* The timers of alarm and setitimer. One counts the time that passes, and two count CPU time. */
#pragma once

#include "lib/linux.h"

struct process;

#define ITIMER_COUNT (ITIMER_PROF + 1)

/* In nanoseconds. A timer with nothing `left` is off, and one with no `interval` rings once. */
struct timer_setting {
    uint64_t interval, left;
};

/* These two work on the running process. Setting fails only if memory ran out. */
struct timer_setting interval_timer_get(int which);
bool interval_timer_set(int which, struct timer_setting setting);

void interval_timers_destroy(struct process *process);
