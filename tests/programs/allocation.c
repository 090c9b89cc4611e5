/* Who gets the frames, and what a policy learns of their use: see test_allocation.py. */
#include "tests/programs/probe.h"

static char **arguments;

static uint32_t argument(void)
{
    return number_argument("the scenario's argument", arguments[2], 0, UINT32_MAX);
}

static void write_at_random(void *memory, uint32_t pages, uint32_t writes)
{
    for (uint32_t random = 1; writes > 0; writes--) {
        *word_in(memory, random_below(&random, pages)) = writes;
        SPEND_INSTRUCTIONS(2000, 250);
    }
}

/* A child that writes to its pages for ever, at a nice value. */
static int start_writer(uint32_t pages, int nice)
{
    int pid = fork();
    if (pid != 0)
        return pid;
    syscall(SYS_SETPRIORITY, 0, 0, nice);
    write_at_random(allocate_pages(pages), pages, UINT32_MAX);
    exit(0);
}

static void show(const char *label, int pid)
{
    struct process_info info = process_info(pid);
    printf("%s resident=%u faults=%u major_faults=%u cpu_ns=%llu\n", label, info.resident,
           info.faults, info.major_faults, info.cpu_ns);
}

static void equals(void)
{
    static const char *const labels[] = {"a", "b", "c", "d"};
    int pids[COUNT_OF(labels)];
    for (uint32_t i = 0; i < COUNT_OF(labels); i++)
        pids[i] = start_writer(75, 0);
    sleep_ns(200 * NS_PER_MS);
    for (uint32_t i = 0; i < COUNT_OF(labels); i++)
        show(labels[i], pids[i]);
}

/* We outgrow our quota, beside a neighbour of the given size. */
static void over_quota(void)
{
    start_writer(argument(), 0);
    write_at_random(allocate_pages(100), 100, 800);
    show("self", getpid());
}

/* The last to start needs the frames that the other two hold. */
static void priorities(void)
{
    int low = start_writer(60, 10), middle = start_writer(60, 5);
    sleep_ns(20 * NS_PER_MS);
    int high = start_writer(argument(), -5);
    sleep_ns(100 * NS_PER_MS);
    show("low", low);
    show("middle", middle);
    show("high", high);
}

/* A child fills most of memory and sleeps. Then we need those frames. */
static void sleeper(void)
{
    if (fork() == 0) {
        write_pages(allocate_pages(100), 100, 1);
        sleep_ns(1000 * NS_PER_MS);
    }
    sleep_ns(20 * NS_PER_MS);
    void *memory = allocate_pages(100);
    write_at_random(memory, 100, 3000);
    mark();
    write_at_random(memory, 100, 3000);
    report("settled-in");
}

static void time_reads(const char *label, void *memory, uint32_t pages)
{
    mark();
    for (int round = 0; round < 5000; round++)
        read_pages(memory, pages, 1);
    report(label);
}

/* Idle children share our pages. At the end the eldest, whose mappings are parked, writes them. */
static void sharers(void)
{
    const uint32_t pages = 100;
    void *memory = map(pages, MAP_SHARED | MAP_ANONYMOUS, -1);
    write_pages(memory, pages, 1);
    time_reads("alone", memory, pages);

    int go[2], eldest = 0;
    char byte = 0;
    pipe(go);
    for (uint32_t i = 0; i < argument(); i++) {
        int pid = fork();
        if (pid == 0 && i > 0)
            sleep_ns(100000 * NS_PER_MS);
        if (pid == 0) {
            read(go[0], &byte, 1);
            write_pages(memory, pages, 2);
            exit(0);
        }
        eldest = eldest ?: pid;
    }
    time_reads("first", memory, pages);
    time_reads("shared", memory, pages);

    write(go[1], &byte, 1);
    wait_for(eldest);
    write_pages(allocate_pages(600), 600, 3);
    read_pages(memory, pages, 2);
    report("evicted");
}

/* Runs for long enough that the sampling hand passes every page. */
static void compute(void)
{
    for (uint64_t end = rdtsc() + 3 * NS_PER_MS; rdtsc() < end;)
        SPEND_INSTRUCTIONS(10000, 250);
}

static void promotion(void)
{
    void *memory = allocate_pages(40);
    static const char *const labels[] = {"first", "second", "third"};
    for (uint32_t i = 0; i < COUNT_OF(labels); i++) {
        compute();
        mark();
        read_pages(memory, 40, 0);
        report(labels[i]);
    }
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        {"equals", equals},
        {"over-quota", over_quota},
        {"priorities", priorities},
        {"sleeper", sleeper},
        {"sharers", sharers},
        {"promotion", promotion},
        {NULL},
    };
    arguments = argv;
    return run_scenario(argv, scenarios);
}
