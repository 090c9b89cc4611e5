/* A loop a little larger than memory is the worst case of LRU and its approximations. */
#include "user/lib/workload.h"

static uint32_t next_page(const struct pattern *pattern, uint32_t step, uint32_t *random)
{
    return step % pattern->pages;
}

int main(int argc, char **argv)
{
    struct pattern loop = {
        .pages = 1200,
        .refs = 6000,
        .work = 2000,
        .writes = 50,
        .procs = 1,
        .seed = 1,
        .next_page = next_page,
    };
    parse_pattern(argv, "Goes through its pages in order, again and again.", &loop, NULL);
    run_pattern(&loop);
    return 0;
}
