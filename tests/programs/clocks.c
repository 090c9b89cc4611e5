/* Waits in two ways, and reports how long each took by rdtsc and by clock_gettime. */
#include "user/lib/user.h"

#define PAGES 200

static uint64_t first_cycle, first_ns;

static void report(const char *label)
{
    printf("%s cycles=%llu ns=%llu\n", label, rdtsc() - first_cycle,
           clock_ns(CLOCK_MONOTONIC) - first_ns);
    first_cycle = rdtsc();
    first_ns = clock_ns(CLOCK_MONOTONIC);
}

int main(int argc, char **argv)
{
    static volatile char pages[PAGES][PAGE_SIZE];
    report("start");
    report("warm");
    sleep_ns(300 * NS_PER_MS);
    report("sleep");
    for (int i = 0; i < 5 * PAGES; i++)
        pages[i % PAGES][0]++;
    report("paging");
    return 0;
}
