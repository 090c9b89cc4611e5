/* Faults come in bursts, and the working set swells while the window spans two localities. */
#include "user/lib/workload.h"

static uint32_t phase_count = 4;

static uint32_t next_page(const struct pattern *pattern, uint32_t step, uint32_t *random)
{
    uint32_t phase = (uint32_t)((uint64_t)step * phase_count / pattern->refs);
    uint32_t locality = pattern->pages / phase_count;
    return phase * locality + random_below(random, locality);
}

int main(int argc, char **argv)
{
    struct pattern phases = {
        .pages = 1600,
        .refs = 200000,
        .work = 2000,
        .writes = 50,
        .procs = 1,
        .seed = 1,
        .next_page = next_page,
    };
    const struct parameter parameters[] = {
        {"phases", &phase_count, 1, MAX_PAGES, "phases, each with an equal part of the pages"},
        {NULL},
    };
    parse_pattern(argv, "Works at random in one part of its pages, then moves to the next.",
                  &phases, parameters);
    if (phase_count > phases.pages)
        usage_error("%u phases need at least as many pages, not %u", phase_count, phases.pages);
    run_pattern(&phases);
    return 0;
}
