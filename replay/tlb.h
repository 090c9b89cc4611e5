/*
 * The TLB of --tlb: fully associative, with LRU replacement. It is a model on both engines, as no
 * processor reports its own TLB's hits, and nothing in a replay depends on it.
 */
#pragma once

#include "replay/buffer.h"

struct tlb {
    uint32_t room;       /* empty entries */
    uint32_t head;       /* the link that stands for both ends of the list */
    struct buffer links; /* one for each page: a ring of those that have an entry, newest first */
};

void tlb_open(struct tlb *tlb, uint32_t entries, uint32_t pages);
/* Says whether the page had an entry. Afterwards it has. */
bool tlb_use(struct tlb *tlb, uint32_t page);
/* Says whether the page had an entry. Afterwards it has not. */
bool tlb_drop(struct tlb *tlb, uint32_t page);
void tlb_close(struct tlb *tlb);
