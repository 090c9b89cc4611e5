/*
 * The guarantee of progress. One instruction can need six pages at once (a movs whose code,
 * source and destination each cross a page boundary), and a policy such as MRU, or other
 * processes, can evict one of them each time that another is fetched.
 *
 * A process that keeps faulting on one instruction therefore takes a token. The pages of that
 * instruction are not evicted until it has run. There is only one token, so however many
 * processes are in trouble, at most a few frames are ever set aside.
 */
#pragma once

#include "arch/x86/layout.h"

#define INSTRUCTION_PAGES 6

struct space;
struct vpage;

/* The instruction on which a space faulted last. */
struct progress {
    uint32_t fingerprint; /* of its registers */
    uint32_t faults;
    uint32_t quiet_ticks; /* since the last of them */
    uint32_t page_count;  /* the latest INSTRUCTION_PAGES of them are in `pages` */
    vaddr_t pages[INSTRUCTION_PAGES];
};

/* Comes before each fault. May sleep. */
void progress_note_fault(struct space *space, vaddr_t address, uint32_t fingerprint);
/* The process is past that instruction, or will not run for a long time. */
void progress_made(struct space *space);
/* A timer tick has found the process running. */
void progress_tick(struct space *space);

bool progress_needs(const struct vpage *vpage);
