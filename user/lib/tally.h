/* Counts what endless processes get done in a set time, to measure a steady state. */
#pragma once

#include "user/lib/workload.h"

struct tally {
    /* This part is in memory that the processes share. Each adds to its own entry. */
    volatile uint32_t *references;

    int pids[MAX_PROCESSES];
    uint32_t counted[MAX_PROCESSES]; /* the references that were made during tally_watch's count */
    uint64_t elapsed_ns, idle_ns, major_faults; /* of the whole machine, in that time */
    bool has_counters;                          /* false on Linux, which leaves only elapsed_ns */
};

/* Comes before the processes are forked. */
struct tally *tally_create(void);

/* Sleeps through the warm-up, and then counts for at least `ms` milliseconds. */
void tally_watch(struct tally *tally, uint32_t processes, uint32_t warmup_ms, uint32_t ms);

/* Kills the processes, and returns how many of them had not ended already. */
uint32_t tally_stop(const struct tally *tally, uint32_t processes);

void tally_report(const struct tally *tally, uint32_t processes);
