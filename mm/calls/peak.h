/*
 * The most pages that a process has ever had resident, for getrusage and /proc.
 *
 * Its resident pages are its mappings less those marked `absent`. While none is absent that number
 * falls only by an eviction or by unmapping, so it is looked at just before those, and a process
 * that is never paged pays nothing at its faults.
 */
#pragma once

#include "mm/structures/mapping.h"

/* Brings space->peak_resident up to date. The process must not be in a fault. */
void peak_update(struct space *space);
/* Marks the absent mappings afresh, and then does the same. */
void peak_recount(struct space *space);

/* The frame's page is about to stop being resident. */
void peak_note_leaving(struct frame *frame);
/* The mapping's page is resident. */
void peak_note_present(struct mapping *mapping);
/* The mappings in a range are about to be destroyed. */
void peak_note_unmapping(struct space *space, vaddr_t start, vaddr_t end);
