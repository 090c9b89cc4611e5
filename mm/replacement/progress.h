/*
 * The guarantee of progress. One instruction can need six pages at once (a movs whose code,
 * source and destination each cross a page boundary), and a policy such as MRU, or other
 * processes, can evict one of them each time that another is fetched.
 *
 * A process whose instruction keeps faulting on the same pages therefore takes a token. Those pages
 * are not evicted until the instruction has run. There is only one token, so however many
 * processes are in trouble, at most a few frames are ever set aside.
 *
 * The token cannot be kept for long. Only a fault on a page that is not resident counts as trouble,
 * and the holder's pages stay resident. So its trouble soon ends, and two ticks later it gives the
 * token up. It does so at once if it moves on to another instruction, sleeps, or is suspended.
 */
#pragma once

#include "arch/x86/layout.h"
#include "mm/support/settings.h"

struct space;
struct vpage;

/* The instruction on which a space faulted last. */
struct progress {
    uint32_t fingerprint;             /* of its registers */
    uint32_t quiet_ticks;             /* since it last had to fetch a page */
    vaddr_t pages[INSTRUCTION_PAGES]; /* that it has faulted on */
    uint16_t page_count;
    uint16_t repeats; /* faults on a page that was among those already */
};

/* Comes before each fault. May sleep. */
void progress_note_fault(struct space *space, vaddr_t address, uint32_t fingerprint);
/* The process is past that instruction, or will not run for a long time. */
void progress_made(struct space *space);
/* A timer tick has found the process running. */
void progress_tick(struct space *space);

/* Whether the page must not be evicted now. */
bool progress_needs(const struct vpage *vpage);
