/*
 * A process's appetite is the share of the processor that it would use if it never had to wait for
 * a page or for the processor. One that computes for 1 ms and then sleeps for 3 has an appetite of
 * a quarter. Load control uses it to tell whether a suspension would leave the processor idle.
 */
#pragma once

#include "lib/base.h"

#define WHOLE 1024u

/* Recent time, divided into work and rest. */
struct appetite {
    uint64_t working_ns, resting_ns;
};

/* Older time counts for less and less. */
void appetite_add(struct appetite *appetite, uint64_t working_ns, uint64_t resting_ns);
/* From 0 to WHOLE. */
uint32_t appetite_share(const struct appetite *appetite);
