/* /dev/null, /dev/zero and /dev/urandom. */
#pragma once

#include "kernel/files/descriptor.h"

extern const struct stream_kind zero_stream, random_stream;

/* The kind of stream that a path names, or NULL if it is no device. */
const struct stream_kind *device_file_find(const char *path);
