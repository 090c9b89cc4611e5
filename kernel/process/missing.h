/*
 * Telling the user what PageLab lacks. Many programs try a call and do without it, so nothing is
 * said at once. But if the program then fails, one line names the last thing that it was refused.
 */
#pragma once

#include "lib/base.h"

struct process;

/* Notes what the running process has been refused, as "what: why". Returns `error`. */
int missing(int error, const char *text, ...) PRINTF_LIKE(2, 3);
/* The same for a system call that the kernel does not have. Returns -ENOSYS. */
int missing_call(uint32_t number);

/* The process's program is ending with that status, as wait gives it. */
void missing_report(struct process *process, int status);
