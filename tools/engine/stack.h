/*
 * LRU and OPT with every number of frames at once (Mattson, Gecsei, Slutz and Traiger, 1970).
 *
 * Under these two, a memory of n frames always holds some of the pages that n + 1 frames would. So
 * the pages can stand in one stack, of which each memory holds the top n. The place of a page when
 * it is used, counted from 1, is its stack distance. The reference faults in every memory that has
 * fewer frames than that.
 */
#pragma once

#include "replay/run.h"

#define STACK_MOST_OPT_FRAMES 8192 /* as OPT needs a table of this many, squared */

enum stack_order {
    STACK_LRU,
    STACK_OPT
};

/* Each array has an element for each n from 1 to depth + 1. The warm-up is left out. */
struct stack_counts {
    uint32_t depth;      /* of the part of the stack that was kept */
    uint32_t *distances; /* references at distance n; the last element counts all that are beyond */
    uint32_t *faults;    /* with n frames */
    uint32_t *writebacks; /* with n frames */
    uint64_t *frame_sums; /* with n frames */
    uint32_t warm_pages;  /* distinct pages in the warm-up */
};

/* Goes once through the trace. `each`, unless it is NULL, hears every counted distance. */
struct stack_counts stack_count(enum stack_order order, struct trace *trace, uint32_t most_frames,
                                void (*each)(uint32_t distance));
/* Fills in a run's totals as run_trace would, for its frames. */
void stack_fill_run(const struct stack_counts *counts, struct trace *trace, struct run *run);
void stack_counts_free(struct stack_counts *counts);
