/*
 * Everything that a user can give as references. Each reader adds to a trace, or refuses.
 *
 *     a string:  pasted.c -> items.c -> read_string.c ---+
 *                                            |           |
 *                                         shape.c        +--> reference.c -> the trace
 *                                                        |
 *     a file:    lines.c --> row.c ---> read_trace.c ----+
 *                                            |
 *                               forms.c, layout.c, advice.c
 */
#pragma once

#include "replay/reader/reference.h"

/* A reference string, as typed or pasted. `source` names it in messages. */
void read_string(struct trace *trace, struct word text, const char *source,
                 const struct reading *how);
/* The same, from a file. */
void read_string_file(struct trace *trace, const char *path, const char *source,
                      const struct reading *how);
/* A string that is one run, such as 1261451, could be a page or many. It is refused as such. */
bool string_is_lone_run(struct word text, const struct reading *how);
_Noreturn void refuse_lone_run(struct word text, const char *source);

/* The value of --start, such as "5(1) >6(0) 7(11)". The trace is empty. Numbers are in `base`. */
void read_start(struct trace *trace, struct word text, uint32_t base);

/* A trace file: one reference on each line. */
void read_trace(struct trace *trace, const char *path, const char *source,
                const struct reading *how);
