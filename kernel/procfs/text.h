/* The text of a file of /proc, which grows as it is written. */
#pragma once

#include "lib/base.h"

struct text {
    char *bytes; /* NULL once memory has run out */
    size_t size, room;
};

void text_add(struct text *text, const char *pattern, ...) PRINTF_LIKE(2, 3);
/* A line such as "VmRSS:       40 kB". */
void text_add_size(struct text *text, const char *label, uint32_t pages);
