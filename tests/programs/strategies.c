/* A situation in which each strategy has its textbook effect: see test_strategies.py. */
#include "tests/programs/probe.h"

static char **arguments;

static uint32_t argument(void)
{
    return number_argument("the scenario's argument", arguments[2], 0, UINT32_MAX);
}

/* A child that goes over its pages for ever, at a nice value. */
static int start_looper(uint32_t pages, int nice)
{
    int pid = fork();
    if (pid != 0)
        return pid;
    syscall(SYS_SETPRIORITY, 0, 0, nice);
    void *memory = allocate_pages(pages);
    for (;;)
        write_pages(memory, pages, 1);
}

/* We use 80 pages now and then, beside a neighbour of the given size. */
static void neighbour(void)
{
    start_looper(argument(), 0);
    void *memory = allocate_pages(80);
    write_pages(memory, 80, 1);
    describe("before", getpid());
    for (int round = 0; round < 4; round++) {
        sleep_ns(75 * NS_PER_MS);
        read_pages(memory, 80, 1);
    }
    describe("after", getpid());
}

static void quotas(void)
{
    int small = start_looper(400, -10), large = start_looper(1200, 10);
    sleep_ns(500 * NS_PER_MS);
    describe("parent", getpid());
    describe("small", small);
    describe("large", large);
}

static void prefetch_swap(void)
{
    void *memory = allocate_pages(1000);
    write_pages(memory, 1000, 1);
    read_pages(memory, 1000, 1);
    mark();
    read_pages(memory, 1000, 1);
    report("sequential");
    uint32_t random = 1;
    for (int i = 0; i < 300; i++)
        (void)*word_in(memory, random_below(&random, 1000));
    report("random");
}

static void prefetch_file(void)
{
    static char buffer[PAGE_SIZE];
    void *memory = map(64, MAP_PRIVATE, open("mapped", O_RDONLY));
    int fd = open("read", O_RDONLY);
    buffer[0] = buffer[PAGE_SIZE - 1] = 1;
    mark();
    read_pages(memory, 64, 0);
    munmap(memory, 64 * PAGE_SIZE);
    report("mapped");
    while (read(fd, buffer, sizeof buffer) > 0) {
    }
    report("read");
}

/* The holes of the textbook's exercise, and its four requests, in pages. */
static void placement(void)
{
    static const uint32_t holes[] = {100, 500, 200, 300, 600}, requests[] = {212, 417, 112, 426};
    const uint32_t first = 0x40000000, end = 0xbf000000; /* the mmap area */
    const int fixed = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED;
    if (mmap_error(mmap((void *)first, end - first, PROT_NONE, fixed, -1, 0)))
        fail("cannot fill the mmap area");
    for (uint32_t i = 0; i < COUNT_OF(holes); i++)
        munmap((void *)(first + 1000 * (i + 1) * PAGE_SIZE), holes[i] * PAGE_SIZE);

    printf("holes");
    for (uint32_t i = 0; i < COUNT_OF(requests); i++) {
        void *at = mmap(NULL, requests[i] * PAGE_SIZE, PROT_NONE, fixed & ~MAP_FIXED, -1, 0);
        uint32_t hole = ((uint32_t)at - first) / PAGE_SIZE / 1000 - 1;
        printf(" %u=%u", requests[i], mmap_error(at) ? 0 : holes[hole]);
    }
    printf("\n");
    describe("left", getpid());
}

/* Four processes take frames in turn, so without colouring each gets a quarter of the colours. */
static void colouring(void)
{
    volatile uint32_t *turn = map(1, MAP_SHARED | MAP_ANONYMOUS, -1);
    void *memory = allocate_pages(384);
    uint32_t me = 0;
    while (me < 3 && fork_settled() == 0)
        me++;
    for (uint32_t page = 0; page < 384; page++) {
        while (*turn % 4 != me)
            syscall(SYS_SCHED_YIELD);
        *word_in(memory, page) = 1;
        ++*turn;
    }
    if (me == 0)
        describe("first", getpid());
    else
        syscall(SYS_PAUSE);
}

static void page_size(void)
{
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | (argument() ? MAP_HUGETLB : 0);
    describe("before", getpid());
    void *dense = map(4096, flags, -1);
    mark();
    write_pages(dense, 4096, 1);
    report("touched");
    describe("dense", getpid());
    munmap(dense, 4096 * PAGE_SIZE);
    void *sparse = map(4096, flags, -1);
    for (uint32_t page = 0; page < 4096; page += 1024)
        if (*word_in(sparse, page + 1))
            fail("a recycled page was not zeroed");
    describe("sparse", getpid());
}

/* Two processes that never end, each of the given size, watched by a third. */
static void turns(void)
{
    int first = start_looper(argument(), 0), second = start_looper(argument(), 0);
    sleep_ns(150 * NS_PER_MS);
    describe("first", first);
    describe("second", second);
    report("early");
    for (int look = 0; look < 12; look++) {
        uint64_t before[] = {process_info(first).cpu_ns, process_info(second).cpu_ns};
        uint64_t start = clock_ns(CLOCK_MONOTONIC);
        sleep_ns(100 * NS_PER_MS);
        printf("look-%d late_ns=%llu first_ns=%llu second_ns=%llu\n", look,
               clock_ns(CLOCK_MONOTONIC) - start - 100 * NS_PER_MS,
               process_info(first).cpu_ns - before[0], process_info(second).cpu_ns - before[1]);
    }
}

/* The small one has run longest, and then has come in last. */
static void small_beside_large(void)
{
    int early = start_looper(1, 0);
    sleep_ns(50 * NS_PER_MS);
    start_looper(700, 0);
    start_looper(700, 0);
    int late = start_looper(1, 0);
    sleep_ns(500 * NS_PER_MS);
    printf("suspensions early=%u late=%u\n", process_info(early).suspensions,
           process_info(late).suspensions);
}

static void sharers(void)
{
    void *memory = map(200, MAP_SHARED | MAP_ANONYMOUS, -1);
    for (int i = 0; i < 4; i++)
        if (fork() == 0)
            for (;;)
                write_pages(memory, 200, 1);
    sleep_ns(100 * NS_PER_MS);
    report("running");
}

static void working_set(void)
{
    void *memory = allocate_pages(400);
    write_pages(memory, 400, 1);
    describe("large", getpid());
    for (uint64_t end = clock_ns(CLOCK_PROCESS_CPUTIME_ID) + 80 * NS_PER_MS;
         clock_ns(CLOCK_PROCESS_CPUTIME_ID) < end;)
        for (int pass = 0; pass < 100; pass++)
            read_pages(memory, 100, 1);
    describe("small", getpid());
    sleep_ns(NS_PER_S);
    describe("slept", getpid());
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        {"neighbour", neighbour},
        {"quotas", quotas},
        {"prefetch-swap", prefetch_swap},
        {"prefetch-file", prefetch_file},
        {"placement", placement},
        {"colouring", colouring},
        {"page-size", page_size},
        {"turns", turns},
        {"small-beside-large", small_beside_large},
        {"sharers", sharers},
        {"working-set", working_set},
        {NULL},
    };
    arguments = argv;
    return run_scenario(argv, scenarios);
}
