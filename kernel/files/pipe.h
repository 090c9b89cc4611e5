/* Pipes. */
#pragma once

#include "kernel/files/descriptor.h"

/* Fills in a descriptor to read from and one to write to. Returns 0 or an error. */
int pipe_open(int descriptors[2], uint32_t flags);
