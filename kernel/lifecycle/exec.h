/* Replacing the running process's program. */
#pragma once

#include "lib/base.h"

#define ARGUMENTS_SIZE (128 * KIB)

/* The arguments and then the environment, as strings laid end to end. */
struct arguments {
    char *strings;
    uint32_t size;
    uint32_t argument_count, environment_count;
};

/*
 * Returns 0 with the new program ready to start, or an error. May sleep. If it fails after the old
 * program has been thrown away, the process is killed.
 */
int exec(const char *path, const struct arguments *arguments);
