/* With no locality, no policy can do better than another, and only more frames help. */
#include "user/lib/workload.h"

int main(int argc, char **argv)
{
    struct pattern random = {
        .pages = 1200,
        .refs = 20000,
        .work = 2000,
        .writes = 50,
        .procs = 1,
        .seed = 1,
        .next_page = any_page,
    };
    parse_pattern(argv, "Refers to its pages uniformly at random.", &random, NULL);
    run_pattern(&random);
    return 0;
}
