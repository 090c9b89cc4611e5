#include "user/lib/inspect.h"

static void find_process(int pid, struct process_info *process)
{
    for (uint32_t index = 0; read_process(index, process); index++)
        if (process->pid == pid)
            return;
    fail("there is no process %d", pid);
}

static void print_region(const struct region_info *r)
{
    printf("%08x-%08x %c%c%c%c %7u %7u %7u %7u  %s%s", r->start, r->end,
           r->protection & PROT_READ ? 'r' : '-', r->protection & PROT_WRITE ? 'w' : '-',
           r->protection & PROT_EXEC ? 'x' : '-', r->shared ? 's' : 'p',
           (r->end - r->start) / PAGE_SIZE, r->resident, r->dirty, r->swapped, r->name,
           r->huge ? " (4 MiB pages)" : "");
    if (r->pinned)
        printf(" (%u pinned)", r->pinned);
    printf("\n");
}

static void print_summary(const struct process_info *p)
{
    printf("working set %u, page tables %u, 4 MiB pages %u, colour conflicts %u", p->working_set,
           p->page_tables, p->huge_pages, p->colour_conflicts);
    if (p->quota)
        printf(", quota %u", p->quota);
    printf("\nholes between mappings %u, pages in them %u, largest %u\n", p->holes, p->hole_pages,
           p->largest_hole);
}

int main(int argc, char **argv)
{
    offer_help(argv, "pmap [PID]\nLists the regions of a process, or its own. Sizes are in pages.\n"
                     "MODE is read, write, execute, and private or shared.");
    if (argc > 2)
        usage_error("expected one process");
    int pid = argc == 2 ? (int)number_argument("PID", argv[1], 0, INT32_MAX) : getpid();

    struct process_info process;
    find_process(pid, &process);
    printf("process %d (%s)\n", pid, process.name);
    printf("%-17s %4s %7s %7s %7s %7s  %s\n", "ADDRESSES", "MODE", "SIZE", "RES", "DIRTY", "SWAP",
           "NAME");
    struct region_info region;
    for (uint32_t index = 0; read_region(pid, index, &region); index++)
        print_region(&region);
    print_summary(&process);
    return 0;
}
