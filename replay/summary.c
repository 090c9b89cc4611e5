/* The totals of one replay, and of several side by side. */
#include "lib/string.h"
#include "replay/output.h"
#include "replay/show.h"

static const char *percent_text(const struct run *run, uint32_t count)
{
    return ratio_text(100ull * count, run->references, run->references > 10000 ? 4 : 1);
}

void summary_print(const struct run *run)
{
    print("\nreferences   %u\n", run->references);
    print("faults       %u\nfault rate   %s%%\n", run->faults, percent_text(run, run->faults));
    print("hits         %u\nhit ratio    %s%%\n", run_hits(run), percent_text(run, run_hits(run)));
    print("write-backs  %u\n", run->writebacks);
    print("mean frames  %s\n", ratio_text(run->frame_sum, run->references, 2));
    if (run->command->tlb)
        print("TLB hits     %u (%s%%, modelled)\n", run->tlb_hits,
              percent_text(run, run->tlb_hits));
}

void summary_compare(const struct run *runs, uint32_t count)
{
    int width = (int)strlen("policy");
    bool variable = false;
    for (uint32_t i = 0; i < count; i++) {
        width = MAX(width, (int)strlen(runs[i].spec));
        variable |= runs[i].policy.variable;
    }
    bool tlb = runs->command->tlb;
    print("\nComparison over %u references\n\n", runs->references);
    print("%-*s    faults      hits  hit ratio  write-backs%s%s\n", width, "policy",
          variable ? "  mean frames" : "", tlb ? "  TLB hits" : "");
    for (const struct run *run = runs; run < runs + count; run++) {
        print("%-*s  %8u  %8u  %8s%%  %11u", width, run->spec, run->faults, run_hits(run),
              percent_text(run, run_hits(run)), run->writebacks);
        if (variable)
            print("  %11s", ratio_text(run->frame_sum, run->references, 2));
        if (tlb)
            print("  %8u", run->tlb_hits);
        print("\n");
    }
}
