/*
 * A process's appetite is the share of the processor that it would use if it never had to wait for
 * a page or for the processor. One that computes for 1 ms and then sleeps for 3 has an appetite of
 * a quarter. Load control uses it to tell whether a suspension would leave the processor idle.
 */
#pragma once

#include "lib/base.h"

#define WHOLE_PROCESSOR 1024u

/* Recent time, divided into computing and not computing. All zeros at first. */
struct appetite {
    uint64_t computed_ns, slept_ns;
    uint64_t computed_in_all; /* as of the latest update */
};

/* Adds the computing since the last call, and some sleep. Older time counts for less and less. */
void appetite_update(struct appetite *appetite, uint64_t computed_in_all, uint64_t slept_ns);
/* From 0 to WHOLE_PROCESSOR. */
uint32_t appetite_share(const struct appetite *appetite);
