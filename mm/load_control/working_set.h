/*
 * Working sets (Denning, 1968): the pages that a process has used within the last window of its
 * own CPU time. A page joins at a fault or when its accessed bit is found set, and leaves after
 * a window's worth of samples has found it idle. Eviction does not take it out: otherwise a
 * thrashing process, which holds few of the pages that it needs, would look small.
 *
 * The demand for memory is the size of the union of the running processes' working sets, so a
 * page that several of them use counts once.
 */
#pragma once

#include "mm/structures/mapping.h"

struct working_set {
    uint32_t pages;
    bool counted;                      /* in the demand */
    uint64_t last_sample, next_sample; /* in the process's own time */
};

extern uint32_t demand;

/* The mapping's page has just been used. mm/upcalls.h declares the opposite, working_set_drop. */
void working_set_add(struct mapping *mapping);

/* In nanoseconds of CPU time. */
uint64_t working_set_window(void);
/* Takes a sample of the space's accessed bits, if it is time for one. True if it did. */
bool working_set_age(struct space *space);

/* Adds the space's working set to the demand, or takes it out. */
void working_set_set_counted(struct space *space, bool counted);
