/* Everything that a user can give as references. Each reader adds to a trace, or refuses. */
#pragma once

#include "replay/trace.h"

struct reading {
    uint64_t page_size; /* 0 if none was given */
    bool chars;         /* each character of a string is a page */
};

/* A reference string, as typed or pasted. `source` names it in messages. */
void read_string(struct trace *trace, struct word text, const char *source,
                 const struct reading *how);
/* The same, from a file. */
void read_string_file(struct trace *trace, const char *path, const char *source,
                      const struct reading *how);
/* A string that is one run, such as 1261451, could be a page or many. It is refused as such. */
bool string_is_lone_run(struct word text, const struct reading *how);
_Noreturn void refuse_lone_run(struct word text, const char *source);

/* A trace file: one reference on each line. */
void read_trace(struct trace *trace, const char *path, const char *source,
                const struct reading *how);
