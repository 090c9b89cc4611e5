/* A policy that notices use keeps the hot pages. FIFO and random replacement do not. */
#include "user/lib/workload.h"

static uint32_t hot_percent = 20, hot_share = 80;

static uint32_t next_page(const struct pattern *pattern, uint32_t step, uint32_t *random)
{
    uint32_t hot = MAX(pattern->pages * hot_percent / 100, 1);
    if (hot == pattern->pages || random_below(random, 100) < hot_share)
        return random_below(random, hot);
    return hot + random_below(random, pattern->pages - hot);
}

int main(int argc, char **argv)
{
    struct pattern hotcold = {
        .pages = 2000,
        .refs = 30000,
        .work = 2000,
        .writes = 50,
        .procs = 1,
        .seed = 1,
        .next_page = next_page,
    };
    const struct parameter parameters[] = {
        {"hot", &hot_percent, 1, 100, "percentage of the pages that are hot"},
        {"share", &hot_share, 0, 100, "percentage of the references that go to them"},
        {NULL},
    };
    parse_pattern(argv, "Sends most of its references to a few hot pages.", &hotcold, parameters);
    run_pattern(&hotcold);
    return 0;
}
