#include "user/lib/tally.h"

struct tally *tally_create(void)
{
    struct tally *tally = allocate_pages(DIV_ROUND_UP(sizeof *tally, PAGE_SIZE));
    tally->references = allocate_shared_page();
    _Static_assert(MAX_PROCESSES * sizeof *tally->references <= PAGE_SIZE, "they share one page");
    return tally;
}

/*
 * Sets each count to its total so far, less what it held. So the first call, on zeros, stores the
 * totals at the start, and the second leaves what has been added since.
 */
static void take_reading(struct tally *tally, uint32_t processes)
{
    struct vm_stats stats = {0};
    for (uint32_t i = 0; i < processes; i++)
        tally->counted[i] = tally->references[i] - tally->counted[i];
    tally->has_counters = vm_stats(&stats) >= 0;
    /* A fault could come before a second call, and set the clock apart from the counters. */
    uint64_t now = tally->has_counters ? stats.elapsed_ns : clock_ns(CLOCK_MONOTONIC);
    tally->elapsed_ns = now - tally->elapsed_ns;
    tally->idle_ns = stats.idle_ns - tally->idle_ns;
    tally->major_faults = stats.major_faults - tally->major_faults;
}

void tally_watch(struct tally *tally, uint32_t processes, uint32_t warmup_ms, uint32_t ms)
{
    sleep_ns((uint64_t)warmup_ms * NS_PER_MS);
    take_reading(tally, processes);
    sleep_ns((uint64_t)ms * NS_PER_MS);
    take_reading(tally, processes);
}

uint32_t tally_stop(const struct tally *tally, uint32_t processes)
{
    /* No one else sends SIGTERM: the kernel kills for lack of memory with SIGKILL. */
    for (uint32_t i = 0; i < processes; i++)
        kill(tally->pids[i], SIGTERM);
    uint32_t stopped = 0;
    for (int status; waitpid(-1, &status, 0) > 0;)
        stopped += status_signal(status) == SIGTERM;
    return stopped;
}

void tally_report(const struct tally *tally, uint32_t processes)
{
    uint64_t total = 0, ns = tally->elapsed_ns;
    uint32_t least = UINT32_MAX;
    printf("references by each process:");
    for (uint32_t i = 0; i < processes; i++) {
        printf(" %u", tally->counted[i]);
        total += tally->counted[i];
        least = MIN(least, tally->counted[i]);
    }
    printf("\nin %llu ms: %u references a second; the least served made %u%% of the mean\n",
           ns / NS_PER_MS, per_second(total, ns), percent((uint64_t)least * processes, total));
    if (tally->has_counters)
        printf("in that time: CPU %u%%, %llu major faults\n",
               percent(ns - MIN(tally->idle_ns, ns), ns), tally->major_faults);
}
