/* One replay: feeding a trace to the engine, counting, and handing each step to a display. */
#pragma once

#include "lib/replay_abi.h"
#include "replay/command.h"

#define MAX_RUNS 32 /* policies in one command */

/* The pool after one reference, or as the warm-up left it. */
struct snapshot {
    uint32_t time; /* from 1; 0 is the state that the warm-up left */
    uint32_t page; /* REPLAY_NONE at time 0 */
    bool write, fault, tlb_hit;
    const struct address *address; /* NULL unless the reference is one, with --page-size */
    const struct tlb *tlb;         /* NULL if there is none, and at time 0 */
    struct replay_step step;
    const struct replay_slot *slots;
    const struct replay_event *events;
};

struct run {
    const struct command *command;
    struct trace *trace;
    struct replay_policy policy;
    char spec[128];      /* as people write it */
    bool has_parameters; /* in the SPEC as it was typed */
    uint32_t frames;     /* for a variable policy, as many as there are pages */
    uintptr_t address;   /* of page 0, in the kernel */

    /* The warm-up is left out of these. */
    uint32_t references, faults, writebacks, peak_frames, tlb_hits;
    uint32_t replacements; /* pages that had to leave */
    uint64_t frame_sum;
};

static inline uint32_t run_hits(const struct run *run)
{
    return run->references - run->faults;
}

/* Sets up a run for each of the SPECs, which have commas between them, and gives their count. */
uint32_t run_list(struct run runs[MAX_RUNS], const struct command *command, const char *specs);
/* The same for the policies of the command. Refuses unsuitable frames. */
uint32_t run_prepare(struct run runs[MAX_RUNS], const struct command *command);
/* `show`, unless it is NULL, gets a snapshot of every step. */
void run_trace(struct run *run, struct trace *trace,
               void (*show)(const struct run *run, const struct snapshot *snapshot));

/* What the user calls a slot: its own number, or that of --frame-numbers. */
uint32_t run_frame_number(const struct run *run, uint32_t slot);
/* The same as text, in the base of --frame-numbers. Good until the next call. */
const char *run_frame_name(const struct run *run, uint32_t slot);

/* An address's way through the page table, as text in the base in which it was typed. */
struct translation {
    char offset[24], frame[12], physical[24];
    uint32_t frame_number;
};

/* All of it is empty unless the snapshot has an address. */
struct translation snapshot_translation(const struct run *run, const struct snapshot *snapshot);

/* Lists of pages. Each is good until the next call of any of these. */
struct page_list {
    const uint32_t *pages;
    uint32_t count;
};

struct page_list snapshot_resident(const struct run *run, const struct snapshot *snapshot);
struct page_list snapshot_events(const struct run *run, const struct snapshot *snapshot,
                                 enum replay_event_kind kind);
/* The policy's stack or queue. */
struct page_list snapshot_order(const struct snapshot *snapshot);
