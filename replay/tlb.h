/*
 * The TLB of --tlb. It is a model on both engines, as no processor reports its own TLB's hits, and
 * nothing in a replay depends on it.
 *
 * Its entries form sets of `ways` each. A page can have an entry only in one set: its number modulo
 * the count of sets. With a single set, the TLB is fully associative.
 */
#pragma once

#include "replay/trace.h"

#define TLB_MOST_SETS 1000000

struct tlb_shape {
    uint32_t entries; /* 0 if there is no TLB */
    uint32_t ways;
    bool fifo; /* a full set gives up the entry that was made first, not the least recently used */
};

struct tlb {
    struct tlb_shape shape;
    const struct trace *trace;
    struct buffer links; /* one for each page, then one for each set: rings, newest first */
    struct buffer taken; /* uint32_t for each set: its entries that are in use */

    /* What the latest reference did. */
    uint32_t set;
    uint32_t replaced;     /* the page whose entry was given up, or REPLAY_NONE */
    struct buffer dropped; /* uint32_t: the pages that lost an entry by leaving memory */
};

static inline uint32_t tlb_sets(const struct tlb_shape *shape)
{
    return shape->entries / shape->ways;
}

/* Such as "LRU, 8 entries in 4 sets of 2". Good until the next call. */
const char *tlb_in_words(const struct tlb_shape *shape);
/* Refuses a trace whose pages have no set. */
void tlb_check(const struct tlb_shape *shape, const struct trace *trace);

void tlb_open(struct tlb *tlb, const struct tlb_shape *shape, const struct trace *trace);
/* For each page that a reference evicts, before tlb_use. */
void tlb_drop(struct tlb *tlb, uint32_t page);
/* Says whether the page had an entry. Afterwards it has. */
bool tlb_use(struct tlb *tlb, uint32_t page);
/* The page after `page` (or the first, after REPLAY_NONE) in the latest set, oldest first. */
uint32_t tlb_next(const struct tlb *tlb, uint32_t page);
void tlb_close(struct tlb *tlb);
