/* Does what a problem of `pagelab solve` describes: see test_solve_kernel.py. */
#include "tests/programs/probe.h"

#define AREA_START 0x40000000u /* where mmap places regions */
#define AREA_END   0xbf000000u
#define SPACING    (1000 * PAGE_SIZE) /* from the start of one hole to that of the next */

static char **arguments;

static uint32_t pages_in(const char *word)
{
    return number_argument("a number of pages", word, 1, SPACING / PAGE_SIZE - 1);
}

/* Reports each request's hole, or -1. The words are HOLE... / REQUEST..., in pages. */
static void place(const char *rule, char **words)
{
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS;
    char why[MESSAGE_SIZE];
    if (!set_option("placement", rule, why))
        fail("%s", why);
    void *area = (void *)AREA_START;
    if (mmap(area, AREA_END - AREA_START, PROT_NONE, flags | MAP_FIXED, -1, 0) != area)
        fail("cannot fill the mmap area");
    for (uint32_t hole = AREA_START + SPACING; strcmp(*words, "/") != 0; hole += SPACING)
        munmap((void *)hole, pages_in(*words++) * PAGE_SIZE);

    printf("%s", rule);
    for (int request = 1; words[request]; request++) {
        void *at = mmap(NULL, pages_in(words[request]) * PAGE_SIZE, PROT_NONE, flags, -1, 0);
        int hole = mmap_error(at) ? -1 : (int)(((uint32_t)at - AREA_START) / SPACING) - 1;
        printf(" %d=%d", request, hole);
    }
    printf("\n");
}

static void fit(void)
{
    static const char *const rules[] = {"first", "best", "worst", "next"};
    for (uint32_t i = 0; i < COUNT_OF(rules); i++) {
        int pid = fork();
        if (pid == 0) {
            place(rules[i], arguments + 2);
            exit(0);
        }
        wait_for(pid);
    }
}

/* With enough pages, every colour has more of them than the cache has ways. */
static void overfill_cache(void)
{
    uint32_t pages = pages_in(arguments[2]);
    write_pages(allocate_pages(pages), pages, 1);
    describe("full", getpid());
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        {"fit", fit},
        {"overfill-cache", overfill_cache},
        {NULL},
    };
    arguments = argv;
    return run_scenario(argv, scenarios);
}
