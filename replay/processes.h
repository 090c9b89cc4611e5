/*
 * --process-frames: local replacement. Each process of a trace has frames of its own, and its time
 * counts its own references. So what one process does cannot affect another, and an engine, which
 * has one pool, can run them one after the other. Their steps are kept, and are then given out in
 * the order of the trace as if they came from one row of frames.
 */
#pragma once

#include "lib/replay_abi.h"
#include "replay/command.h"

#define MAX_PROCESSES 256

struct process {
    char id[MAX_NAME_LENGTH + 1];
    uint32_t first_frame, frames;
    uint32_t references, faults; /* without the warm-up */
};

/* In the order of their ids. There are none without --process-frames. */
extern struct process processes[MAX_PROCESSES];
extern uint32_t process_count;

/* Finds the trace's processes and gives them their frames, or refuses. */
void processes_find(const struct command *command, const struct trace *trace);

/* Runs every process on the engine. The slots are kept only if they are to be shown. */
void processes_run(const struct replay_setup *setup, struct trace *trace, bool needs_future,
                   bool shown);
/* These then stand for engine_reference and engine_view. Time runs from 0, without a gap. */
void processes_step(const struct trace *trace, uint32_t time, struct replay_step *step);
void processes_view(struct replay_slot *slots, struct replay_event *events);
