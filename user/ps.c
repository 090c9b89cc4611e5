#include "user/lib/inspect.h"

int main(int argc, char **argv)
{
    offer_help(argv, "ps\nLists the processes. Sizes are in pages of 4 KiB.\n\n"
                     "  STATE   running, ready, paging, sleeping, suspended or zombie\n"
                     "  NI      nice value\n"
                     "  SIZE    of its regions\n"
                     "  RES     resident: in frames, the free pool aside\n"
                     "  SWAP    only in swap\n"
                     "  WSET    working set: used within the window, resident or not\n"
                     "  MAJOR   the faults that read from a device\n"
                     "  SUSP    times that load control has suspended it\n"
                     "  ON      with several processors, the one on which it runs or ran last");
    if (argc > 1)
        usage_error("expected no arguments");

    bool several = count_processors() > 1;
    printf("%4s %-9s %3s %6s %5s %5s %5s %7s %6s %4s %6s %sNAME\n", "PID", "STATE", "NI", "SIZE",
           "RES", "SWAP", "WSET", "FAULTS", "MAJOR", "SUSP", "CPU-MS", several ? "ON " : "");
    struct process_info p;
    for (uint32_t index = 0; read_process(index, &p); index++) {
        printf("%4d %-9s %3d %6u %5u %5u %5u %7u %6u %4u %6llu ", p.pid, p.state, p.nice, p.size,
               p.resident, p.swapped, p.working_set, p.faults, p.major_faults, p.suspensions,
               p.cpu_ns / NS_PER_MS);
        if (several)
            printf("%2u ", p.cpu);
        printf("%s\n", p.name);
    }
    return 0;
}
