/*
 * Telling the user what PageLab lacks. Many programs try a call and do without it, so nothing is
 * said at once. But if the program then fails, one line names the last thing that it was refused.
 */
#pragma once

#include "lib/base.h"

struct process;

/* The lines of missing_calls.txt, and then one with no name. */
extern const struct missing_call {
    uint32_t number;
    const char *name, *lack;
} missing_calls[];

/* Notes what the running process has been refused, as "what: why". Returns `error`. */
int missing(int error, const char *text, ...) PRINTF_LIKE(2, 3);
/* The same for flags that a call does not have. Returns -EINVAL. */
int missing_flags(const char *call, uint32_t flags);
/* The same for a system call that the kernel does not have. Returns -ENOSYS. */
int missing_call(uint32_t number);

/* The process's program is ending with that status, as wait gives it. */
void missing_report(struct process *process, int status);
