#include "user/lib/user.h"

static void add_usage(struct cost *cost, int who)
{
    struct linux_rusage usage = {0};
    getrusage(who, &usage);
    cost->cpu_ns += usage_cpu_ns(&usage);
    cost->faults += (uint32_t)(usage.minor_faults + usage.major_faults);
    cost->major_faults += (uint32_t)usage.major_faults;
}

struct cost cost_now(void)
{
    struct cost cost = {.elapsed_ns = clock_ns(CLOCK_MONOTONIC)};
    add_usage(&cost, RUSAGE_SELF);
    add_usage(&cost, RUSAGE_CHILDREN);
    return cost;
}

void cost_report(int fd, const char *label, const struct cost *start)
{
    struct cost end = cost_now();
    /* The clock is read first and last, so that the interval holds all of the CPU time. */
    uint64_t elapsed = clock_ns(CLOCK_MONOTONIC) - start->elapsed_ns;
    dprintf(fd, "%s elapsed %llu.%03llu ms, CPU %u%%, %u faults (%u major)\n", label,
            elapsed / NS_PER_MS, elapsed % NS_PER_MS / NS_PER_US,
            percent(end.cpu_ns - start->cpu_ns, elapsed), end.faults - start->faults,
            end.major_faults - start->major_faults);
}

uint32_t percent(uint64_t part, uint64_t whole)
{
    return whole ? (uint32_t)((part * 100 + whole / 2) / whole) : 0;
}

uint32_t per_second(uint64_t count, uint64_t ns)
{
    uint64_t us = ns / NS_PER_US;
    return us ? (uint32_t)((count * (NS_PER_S / NS_PER_US) + us / 2) / us) : 0;
}
