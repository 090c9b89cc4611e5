/*
 * One job of the web page's load. It computes for a millisecond and then waits for three, as if for
 * I/O, so four jobs nearly fill the processor. It prints a dot for each millisecond of work.
 *
 * It has two sets of pages, and moves from one to the other every second or two, as programs move
 * between localities. A job that kept to one set would hide thrashing: once it had those pages in,
 * it would use them too often to lose any, and would run at full speed while newcomers starved.
 */
#include "user/lib/workload.h"

#define BURST_WRITES 200
#define BURST_NS     NS_PER_MS /* on an instruction clock */
#define NAP_NS       (3 * NS_PER_MS)
#define LEAST_BURSTS 250 /* in one locality; the most is twice that */

static void work_in(volatile char (*locality)[PAGE_SIZE], uint32_t pages, uint32_t *random)
{
    /* A small job does all on a smaller scale, so that it behaves alike in a small memory. */
    uint32_t least = MIN(LEAST_BURSTS, pages * 5 / 4), writes = MIN(BURST_WRITES, pages);
    for (uint32_t left = least + random_below(random, least); left > 0; left--) {
        for (uint32_t i = 0; i < writes; i++) {
            locality[random_below(random, pages)][0]++;
            compute(BURST_NS / writes);
        }
        write_all(STDOUT, ".", 1);
        sleep_ns(NAP_NS);
    }
}

int main(int argc, char **argv)
{
    uint32_t pages = 200, seed = 1;
    const struct parameter parameters[] = {
        {"pages", &pages, 1, MAX_PAGES / 2, "pages that it uses at one time"},
        {"seed", &seed, 0, UINT32_MAX, "for the random choices"},
        {NULL},
    };
    parse_arguments(argv, "Computes and waits by turns, until it is killed.", parameters);
    void *first = allocate_pages(pages), *second = allocate_pages(pages);
    for (;;) {
        work_in(first, pages, &seed);
        work_in(second, pages, &seed);
    }
}
