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

extern uint32_t demand;

static inline void demand_add(struct vpage *vpage)
{
    demand += vpage->wanted++ == 0;
}

static inline void demand_remove(struct vpage *vpage)
{
    demand -= --vpage->wanted == 0;
}

static inline void working_set_add(struct mapping *mapping)
{
    mapping->idle_samples = 0;
    if (mapping->in_working_set)
        return;
    mapping->in_working_set = true;
    mapping->space->working_set++;
    if (mapping->space->load.standing == RUNNING)
        demand_add(mapping->vpage);
}

static inline void working_set_drop(struct mapping *mapping)
{
    if (!mapping->in_working_set)
        return;
    mapping->in_working_set = false;
    mapping->space->working_set--;
    if (mapping->space->load.standing == RUNNING)
        demand_remove(mapping->vpage);
}

/* In nanoseconds of CPU time. */
uint64_t working_set_window(void);
/* To be called when the space's CPU time has reached its next_sample. */
void working_set_age(struct space *space);

/* Adds the space's working set to the demand, or takes it out. */
void working_set_set_counted(struct space *space, bool counted);
