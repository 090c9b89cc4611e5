/* Command lines. A mistake ends the program with a message that names it, and status 2. */
#pragma once

#include "lib/base.h"

/* A setting, given as NAME=VALUE or by its position. `*value` starts out as the default. */
struct parameter {
    const char *name;
    uint32_t *value;
    uint32_t least, most;
    const char *meaning;
    const char *const *choices; /* if set, the value is the index of one of these; NULL ends them */
};

/* Sets `parameters`, which end with a NULL name. -h or --help prints them, after `purpose`. */
void parse_arguments(char **argv, const char *purpose, const struct parameter *parameters);

/* For programs with other kinds of argument: prints `usage` and exits after -h or --help. */
void offer_help(char **argv, const char *usage);
_Noreturn void usage_error(const char *text, ...) PRINTF_LIKE(1, 2);

/* Reads a whole decimal number. False if `text` is anything else, or too large. */
bool parse_number(const char *text, uint32_t *value);

/* The same, as the argument called `name`, which must lie in [least, most]. */
uint32_t number_argument(const char *name, const char *text, uint32_t least, uint32_t most);

/* Reads seconds, such as 2 or 0.05, as nanoseconds. */
uint64_t seconds_argument(const char *name, const char *text);
