/* What the replay program needs from the system beneath it. */
#pragma once

#include "lib/base.h"

enum stream {
    STREAM_OUT = 1,
    STREAM_ERRORS = 2
};

/* What messages start with. */
extern const char platform_program_name[];

_Noreturn void platform_exit(int status);
void platform_write(enum stream stream, const void *bytes, size_t size);

/* "-" is standard input. Failures are refused. A read gives 0 only at the end of the file. */
int platform_open(const char *path);
size_t platform_read(int file, void *bytes, size_t size);

/* As realloc; a size of 0 frees. NULL if there is no memory. */
void *platform_resize(void *memory, size_t old_size, size_t size);
