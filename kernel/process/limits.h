/* Resource limits. A process can change those that PageLab enforces, and only read the others. */
#pragma once

#include "kernel/process/process.h"

#define UNLIMITED UINT32_MAX

enum resource {
    RLIMIT_STACK = 3,
    RLIMIT_CORE = 4, /* no core is ever dumped, so any limit holds */
    RLIMIT_NOFILE = 7,
    RLIMIT_MEMLOCK = 8,
    RLIMIT_AS = 9,
    RESOURCE_COUNT = 16
};

/* Those of the first process. */
struct limits limits_at_boot(void);

struct limit limit_get(struct limits *limits, enum resource resource);
/* Returns 0 or an error. */
int limit_set(struct limits *limits, enum resource resource, struct limit wanted);
