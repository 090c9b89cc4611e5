#include "user/lib/inspect.h"

#define LINES_PER_HEADING 20

/* A name and its value share 23 columns, which leaves the meaning room on an 80-column line. */
static void print_total(const char *name, uint64_t value, const char *meaning)
{
    printf("%s %*llu  %s\n", name, MAX(22 - (int)strlen(name), 0), value, meaning);
}

static void print_totals(void)
{
    struct vm_stats stats;
    read_stats(&stats);
#define PRINT(name, meaning) print_total(#name, stats.name, meaning);
    VM_COUNTERS(PRINT)
    printf("\n");
    VM_GAUGES(PRINT)
#undef PRINT
}

static void print_rates(uint64_t interval, uint32_t lines)
{
    struct vm_stats before, now;
    read_stats(&before);
    for (uint32_t line = 0; line < lines; line++, before = now) {
        if (line % LINES_PER_HEADING == 0)
            printf("%6s %6s %7s %7s %9s %8s %8s %9s %6s %4s\n", "free", "pool", "swapped", "demand",
                   "faults/s", "in/s", "out/s", "rescues/s", "susp", "cpu%");
        sleep_ns(interval);
        read_stats(&now);
        printf("%6llu %6llu %7llu %7llu %9u %8u %8u %9u %6llu %4u\n", now.free_frames,
               now.pooled_frames, now.swap_used, now.demand, RATE(faults, &before, &now),
               RATE(swap_ins, &before, &now), RATE(swap_outs, &before, &now),
               RATE(rescues, &before, &now), now.suspensions - before.suspensions,
               cpu_use(&before, &now));
    }
}

int main(int argc, char **argv)
{
    offer_help(argv, "vmstat [SECONDS [LINES]]\n"
                     "Prints the totals since boot, or a line of rates for each interval.\n\n"
                     "  free, pool   frames that are empty, and in the free pool\n"
                     "  swapped      swap slots in use\n"
                     "  demand       pages in the working sets of the running processes\n"
                     "  in, out      pages read from swap, and written to it\n"
                     "  rescues      faults served from the free pool\n"
                     "  susp         processes suspended during the interval");
    if (argc > 3)
        usage_error("expected at most an interval and a number of lines");
    if (argc == 1) {
        print_totals();
        return 0;
    }
    uint64_t interval = seconds_argument("the interval", argv[1]);
    if (interval == 0)
        usage_error("the interval must be more than 0");
    print_rates(interval,
                argc == 3 ? number_argument("LINES", argv[2], 1, UINT32_MAX) : UINT32_MAX);
    return 0;
}
