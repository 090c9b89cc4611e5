#include "kernel/process/limits.h"

#include "kernel/process/missing.h"
#include "lib/linux.h"
#include "mm/calls/memory.h"

struct limits limits_at_boot(void)
{
    return (struct limits){.core = {0, UNLIMITED},
                           .descriptors = {MAX_DESCRIPTORS, MAX_DESCRIPTORS},
                           .locked_bytes = {mlock_limit() * PAGE_SIZE, UNLIMITED},
                           .mapped_bytes = {UNLIMITED, UNLIMITED}};
}

/* NULL for a limit that is fixed. */
static struct limit *find(struct limits *limits, enum resource resource)
{
    struct limit *const places[RESOURCE_COUNT] = {[RLIMIT_CORE] = &limits->core,
                                                  [RLIMIT_NOFILE] = &limits->descriptors,
                                                  [RLIMIT_MEMLOCK] = &limits->locked_bytes,
                                                  [RLIMIT_AS] = &limits->mapped_bytes};
    return places[resource];
}

struct limit limit_get(struct limits *limits, enum resource resource)
{
    uint32_t fixed = resource == RLIMIT_STACK ? USER_END - STACK_LIMIT : UNLIMITED;
    return find(limits, resource) ? *find(limits, resource) : (struct limit){fixed, fixed};
}

int limit_set(struct limits *limits, enum resource resource, struct limit wanted)
{
    struct limit *limit = find(limits, resource), before = limit_get(limits, resource);
    if (wanted.soft > wanted.hard)
        return -EINVAL;
    if (!limit && wanted.soft != before.soft)
        return missing(-EPERM, "setrlimit of resource %u: PageLab cannot change that limit",
                       resource);
    struct limits most = limits_at_boot();
    if (wanted.hard > limit_get(&most, resource).hard)
        return -EPERM;
    if (limit)
        *limit = wanted;
    return 0;
}
