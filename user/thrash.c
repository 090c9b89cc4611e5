/*
 * Each process fits in the default memory, but together they do not. Left alone they take one
 * another's frames and queue for the swap device. Load control lets them take turns.
 */
#include "user/lib/workload.h"

int main(int argc, char **argv)
{
    struct pattern thrash = {
        .pages = 800,
        .refs = 12000,
        .work = 2000,
        .writes = 100,
        .procs = 3,
        .seed = 1,
        .next_page = any_page,
    };
    parse_pattern(argv,
                  "Overloads memory with several processes.\n"
                  "Try it with load-control=off, =textbook and =on.",
                  &thrash, NULL);
    run_pattern(&thrash);
    return 0;
}
