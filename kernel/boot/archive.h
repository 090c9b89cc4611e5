/* Reading a boot module, which is a POSIX ustar archive. Nothing in it is trusted. */
#pragma once

#include "lib/base.h"

struct archive {
    const char *next;
    size_t left;
    const char *problem; /* set if reading stopped because the archive is damaged */
};

struct archive_member {
    char name[257];
    const void *data;
    uint32_t size;
};

/* Steps to the next regular file. False at the end, or at a problem. */
bool archive_next(struct archive *archive, struct archive_member *member);
