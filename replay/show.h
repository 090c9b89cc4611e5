/* The ways in which a replay is shown. */
#pragma once

#include "replay/run.h"

/* The lecturer's table. It prints a block whenever the terminal's width is full. */
void table_add(const struct run *run, const struct snapshot *snapshot);
void table_finish(const struct run *run);

/* Adds a sentence, ending in a newline, for each page that left or was written back. */
void story_tell(struct buffer *story, const struct run *run, const struct snapshot *snapshot);

/* One JSON object: the steps, if any are added, and then the totals. */
void json_add(const struct run *run, const struct snapshot *snapshot);
void json_finish(const struct run *run);
void json_print_string(const char *text);

/* The whole command: refuses what cannot be shown, then runs and prints. */
void replay_check_display(const struct run *run, const struct trace *trace);
void replay_main(char **arguments, const struct trace_limits *limits);
