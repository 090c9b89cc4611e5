/* The totals of one replay, and of several side by side. */
#include "lib/string.h"
#include "replay/output.h"
#include "replay/processes.h"
#include "replay/show.h"

#define LABEL_WIDTH 12

static const char *percent_text(const struct run *run, uint32_t count)
{
    return ratio_text(100ull * count, run->references, run->references > 10000 ? 4 : 1);
}

static void PRINTF_LIKE(2, 3) print_total(const char *label, const char *text, ...)
{
    char value[128];
    va_list args;
    va_start(args, text);
    vformat(value, sizeof value, text, args);
    va_end(args);
    print_cell(-LABEL_WIDTH - 1, "%s", label);
    print_cell(0, "%s", value);
    print("\n");
}

static void print_processes(void)
{
    int width = (int)strlen("process");
    for (uint32_t i = 0; i < process_count; i++)
        width = MAX(width, (int)strlen(processes[i].id));
    print("\n");
    print_cell(-width, "process");
    print_cell(8, "frames");
    print_cell(12, "references");
    print_cell(10, "faults");
    print("\n");
    for (const struct process *each = processes; each < processes + process_count; each++) {
        print_cell(-width, "%s", each->id);
        print_cell(8, "%u", each->frames);
        print_cell(12, "%u", each->references);
        print_cell(10, "%u", each->faults);
        print("\n");
    }
}

void summary_print(const struct run *run)
{
    print("\n");
    if (cells_wanted)
        print_total("total", "value");
    print_total("references", "%u", run->references);
    print_total("faults", "%u", run->faults);
    print_total("fault rate", "%s%%", percent_text(run, run->faults));
    print_total("hits", "%u", run_hits(run));
    print_total("hit ratio", "%s%%", percent_text(run, run_hits(run)));
    print_total("replacements", "%u", run->replacements);
    print_total("write-backs", "%u", run->writebacks);
    print_total("mean frames", "%s", ratio_text(run->frame_sum, run->references, 2));
    if (run->command->tlb.entries)
        print_total("TLB hits", "%u (%s%%, modelled)", run->tlb_hits,
                    percent_text(run, run->tlb_hits));
    char line[sizeof run->trace->read_as + 16];
    format(line, sizeof line, cells_wanted ? "Read as %s." : "read as      %s",
           run->trace->read_as);
    print_wrapped(line, run->command->width, LABEL_WIDTH + 1);
    if (process_count)
        print_processes();
}

void summary_compare(const struct run *runs, uint32_t count)
{
    int width = (int)strlen("policy");
    bool variable = false;
    for (uint32_t i = 0; i < count; i++) {
        width = MAX(width, (int)strlen(runs[i].spec));
        variable |= runs[i].policy.variable;
    }
    bool tlb = runs->command->tlb.entries;
    print("\nComparison over %u references\n\n", runs->references);
    print_cell(-width, "policy");
    print_cell(10, "faults");
    print_cell(10, "hits");
    print_cell(11, "hit ratio");
    print_cell(13, "write-backs");
    if (variable)
        print_cell(13, "mean frames");
    if (tlb)
        print_cell(10, "TLB hits");
    print_cell(10, "replaced");
    print("\n");
    for (const struct run *run = runs; run < runs + count; run++) {
        print_cell(-width, "%s", run->spec);
        print_cell(10, "%u", run->faults);
        print_cell(10, "%u", run_hits(run));
        print_cell(11, "%s%%", percent_text(run, run_hits(run)));
        print_cell(13, "%u", run->writebacks);
        if (variable)
            print_cell(13, "%s", ratio_text(run->frame_sum, run->references, 2));
        if (tlb)
            print_cell(10, "%u", run->tlb_hits);
        print_cell(10, "%u", run->replacements);
        print("\n");
    }
}
