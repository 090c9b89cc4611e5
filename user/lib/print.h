/* Formatted output; lib/format.h lists the conversions. */
#pragma once

#include "lib/base.h"

/* Standard output is buffered. It goes out after a call that ends a line, and at flush or exit. */
void printf(const char *text, ...) PRINTF_LIKE(1, 2);
void flush(void);

/* Writes to any descriptor, at once. */
void dprintf(int fd, const char *text, ...) PRINTF_LIKE(2, 3);

/* These write "PROGRAM: message" as a line on standard error. fail then exits with status 1. */
void warn(const char *text, ...) PRINTF_LIKE(1, 2);
_Noreturn void fail(const char *text, ...) PRINTF_LIKE(1, 2);
