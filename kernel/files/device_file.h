/* /dev/null, /dev/zero, /dev/random and /dev/urandom. */
#pragma once

#include "kernel/files/descriptor.h"

extern const struct stream_kind zero_stream, random_stream;

/* The table ends with an entry that has no name. */
extern const struct device_file {
    const char *name;
    const struct stream_kind *kind;
} device_files[];

/* The kind of stream for a name such as "dev/null", or NULL if it is no device's. */
const struct stream_kind *device_file_find(const char *name);
