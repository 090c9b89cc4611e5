/*
 * The most pages that a process has had resident, for getrusage and /proc. Faults keep no count.
 *
 * Until a process first loses a page to eviction, its resident pages are simply its mappings, and
 * the peak is exact. After that they must be counted, which is done now and then: with each sample
 * of its working set, before it gives up a large range, and when someone asks.
 */
#pragma once

#include "mm/structures/mapping.h"

struct peak {
    uint32_t pages;
    bool has_lost_pages;
};

/* Raises the peak to the pages that are resident now, if they are more. */
void peak_update(struct space *space);
/* The frame's page is about to stop being resident. */
void peak_note_leaving(struct frame *frame);
/* The space is about to give up the pages in a range. */
void peak_note_giving_up(struct space *space, vaddr_t start, vaddr_t end);
