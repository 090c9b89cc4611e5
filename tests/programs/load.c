/* Situations that load control must not make worse: see test_load_control.py. */
#include "tests/programs/probe.h"

#define MOST_JOBS 32

static char **arguments;

static uint32_t argument(int number)
{
    return number_argument("the scenario's argument", arguments[1 + number], 1, 100000);
}

/* JOBS PAGES: each computes for 1 ms and sleeps for 3, for ever. Reports each one's bursts. */
static void napping(void)
{
    uint32_t jobs = MIN(argument(1), MOST_JOBS), pages = argument(2);
    volatile uint32_t *bursts = map(1, MAP_SHARED | MAP_ANONYMOUS, -1);
    for (uint32_t job = 0; job < jobs; job++) {
        if (fork() != 0)
            continue;
        void *memory = allocate_pages(pages);
        for (uint32_t random = job + 1;; bursts[job]++) {
            for (int i = 0; i < 100; i++) {
                ++*word_in(memory, random_below(&random, pages));
                SPEND_INSTRUCTIONS(10000, 100);
            }
            sleep_ns(3 * NS_PER_MS);
        }
    }
    sleep_ns(1500 * NS_PER_MS);
    printf("bursts");
    for (uint32_t job = 0; job < jobs; job++)
        printf(" %u=%u", job, bursts[job]);
    printf("\n");
}

/* PAGES: two processes fill that many each, and then pass a byte to and fro. */
static void ping_pong(void)
{
    int there[2], back[2];
    if (pipe(there) || pipe(back))
        fail("cannot make the pipes");
    bool first = fork() != 0;
    write_pages(allocate_pages(argument(1)), argument(1), 1);
    char byte = 0;
    for (int round = 0; round < 200; round++)
        if (write(first ? there[1] : back[1], &byte, 1) != 1 ||
            read(first ? back[0] : there[0], &byte, 1) != 1)
            fail("the pipe broke");
}

/* PAGES: three processes fill that many each, one after another, and then use only a few. */
static void fill_and_forget(void)
{
    for (int job = 0; job < 3; job++) {
        if (fork() == 0) {
            void *memory = allocate_pages(argument(1));
            write_pages(memory, argument(1), 1);
            for (;; sleep_ns(NS_PER_MS))
                write_pages(memory, 4, 2);
        }
        sleep_ns(100 * NS_PER_MS);
    }
    report("end");
}

/* Three jobs, of which one fits, run under each controller in turn. Reports how many wait. */
static void switching(void)
{
    int jobs[3];
    for (int job = 0; job < 3; job++) {
        jobs[job] = fork();
        for (void *memory = allocate_pages(150); jobs[job] == 0;) {
            write_pages(memory, 150, 1);
            SPEND_INSTRUCTIONS(100000, 100);
        }
    }
    static const char *const controllers[] = {"textbook", "on", "off"};
    printf("suspended");
    for (unsigned i = 0; i < COUNT_OF(controllers); i++) {
        char why[MESSAGE_SIZE];
        if (!set_option("load-control", controllers[i], why))
            fail("%s", why);
        sleep_ns(100 * NS_PER_MS);
        int count = 0;
        for (int job = 0; job < 3; job++)
            count += !strcmp(process_info(jobs[job]).state, "suspended");
        printf(" %s=%d", controllers[i], count);
    }
    printf("\n");
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        {"napping", napping},
        {"ping-pong", ping_pong},
        {"fill-and-forget", fill_and_forget},
        {"switching", switching},
        {NULL},
    };
    arguments = argv;
    return run_scenario(argv, scenarios);
}
