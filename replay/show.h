/* The ways in which a replay is shown. */
#pragma once

#include "replay/run.h"

/* The lecturer's table. It prints a block whenever the terminal's width is full. */
void table_add(const struct run *run, const struct snapshot *snapshot);
void table_finish(const struct run *run);

/* What the column for time 0 shows, such as "after the warm-up". */
const char *table_time_0(const struct run *run);
/* Which frames belong to which process, or "". Good until the next call. */
const char *table_owners(const struct run *run);

void summary_print(const struct run *run);
void summary_compare(const struct run *runs, uint32_t count);

/* A sentence on which convention the policy follows and how to get the other, or "". */
const char *convention_of(const struct run *run);
/* Notes the names among these SPECs that books use for different things. */
void convention_note_names(const char *specs);
/* Notes a tick that was left at its default, if the trace is too long for that. */
void convention_note_tick(const struct run *run, uint32_t references);

/* Adds a line for each sweep of the hand, each page that left or was written, and the TLB. */
void story_tell(struct buffer *story, const struct run *run, const struct snapshot *snapshot);

/* One JSON object: the steps, if any are added, and then the totals. */
void json_add(const struct run *run, const struct snapshot *snapshot);
void json_finish(const struct run *run);
void json_print_string(const char *text);

/* Reads the references, and refuses what cannot be run or shown. Gives the count of runs. */
uint32_t replay_prepare(struct run runs[MAX_RUNS], struct command *command, struct trace *trace);
/* The whole command. */
void replay_main(char **arguments, const struct trace_limits *limits);
