/* Promises that are hard to keep where features meet: see test_promises.py. */
#include "tests/programs/probe.h"

#define ANONYMOUS (MAP_PRIVATE | MAP_ANONYMOUS)
#define SHARED    (MAP_SHARED | MAP_ANONYMOUS)
#define LOCKED    24
#define DONTUNMAP 4

enum advice {
    RANDOM = 1,
    SEQUENTIAL,
    WILLNEED,
    DONTNEED,
    POPULATE_READ = 22,
    POPULATE_WRITE
};

static void advise(void *memory, uint32_t pages, int advice)
{
    if (syscall(SYS_MADVISE, memory, pages * PAGE_SIZE, advice))
        fail("advice %d was refused", advice);
}

static void *swapped_out(uint32_t pages, int flags)
{
    void *memory = map(pages, flags, -1);
    write_pages(memory, pages, 1);
    advise(memory, pages, MADV_PAGEOUT);
    return memory;
}

static int make_file(uint32_t pages)
{
    static char page[PAGE_SIZE] = {1};
    int fd = open("data", O_RDWR | O_CREAT);
    for (uint32_t i = 0; i < pages; i++)
        write(fd, page, PAGE_SIZE);
    return fd;
}

static void print_pinned(const char *label)
{
    uint32_t pinned = 0;
    struct region_info region;
    for (uint32_t i = 0; syscall(SYS_REGION_INFO, 0, i, &region, sizeof region) == 0; i++)
        pinned += region.pinned;
    printf("%s pinned=%u\n", label, pinned);
}

/* The pages come in by prefetch, if that is on, and by another process that starts at the end. */
static void lock_beside_others(void)
{
    void *memory = swapped_out(LOCKED, SHARED);
    int reader = fork();
    if (reader == 0) {
        for (uint32_t page = LOCKED; page-- > 0;)
            (void)*word_in(memory, page);
        exit(0);
    }
    syscall(SYS_MLOCK, memory, LOCKED * PAGE_SIZE);
    wait_for(reader);
    write_pages(allocate_pages(200), 200, 1);
    print_pinned("locked");
    syscall(SYS_MUNLOCK, memory, LOCKED * PAGE_SIZE);
    print_pinned("unlocked");
}

/* The locked pages are cut off, and then come back without any fault of this process. */
static void lock_and_rewrite(void)
{
    int fd = make_file(LOCKED);
    map(LOCKED, MAP_SHARED | MAP_LOCKED, fd);
    syscall(SYS_FTRUNCATE, fd, 0);
    print_pinned("cut");
    make_file(LOCKED);
    print_pinned("locked");
}

/* The lock goes with the pages. The range that they leave stays mapped, and can take advice. */
static void lock_and_move(void)
{
    char *memory = map(LOCKED, ANONYMOUS | MAP_LOCKED, -1);
    advise(memory + PAGE_SIZE, 0, DONTNEED);
    syscall(SYS_MREMAP, memory, LOCKED * PAGE_SIZE, LOCKED * PAGE_SIZE, MREMAP_MAYMOVE | DONTUNMAP,
            0);
    read_pages(memory, LOCKED, 0);
    print_pinned("moved");
    advise(memory, LOCKED, DONTNEED);
}

static __attribute__((noinline)) void use_stack(uint32_t pages)
{
    volatile char room[pages * PAGE_SIZE];
    for (uint32_t page = pages; page-- > 0;)
        room[page * PAGE_SIZE] = 1;
    (void)room[0];
}

static void lock_a_growing_stack(void)
{
    if (syscall(SYS_MLOCKALL, MCL_CURRENT))
        fail("cannot lock");
    use_stack(300);
    print_pinned("grown");
}

/* Each pair has its own 4 MiB page, at the same address. The first to wait is woken last. */
static void futex_pairs(void)
{
    int waiters[2];
    for (int pair = 0; pair < 2; pair++) {
        if ((waiters[pair] = fork()) != 0)
            continue;
        void *page = map(HUGE_PAGE_SIZE / PAGE_SIZE, SHARED | MAP_HUGETLB, -1);
        if (fork() == 0) {
            sleep_ns((pair ? 30 : 60) * NS_PER_MS);
            exit(syscall(SYS_FUTEX, page, 1, 100) != 1);
        }
        sleep_ns(pair * 10 * NS_PER_MS);
        int error = syscall(SYS_FUTEX, page, 0, 0, &(struct linux_timespec){1}), status;
        waitpid(-1, &status, 0);
        exit(error || status);
    }
    wait_for(waiters[0]);
    wait_for(waiters[1]);
}

static volatile uint32_t rings;

static void ring(int signal)
{
    if (++rings == 5000)
        fail("the timer keeps the program from running");
}

static void beside_a_timer(void)
{
    char *memory = allocate_pages(80);
    write_pages(memory, 80, 1);
    struct linux_timeval every_300_us[] = {{0, 300}, {0, 300}};
    struct linux_sigaction action = {(uint32_t)ring};
    syscall(SYS_RT_SIGACTION, SIGALRM, &action, NULL, sizeof action.blocked);
    syscall(SYS_SETITIMER, ITIMER_REAL, every_300_us, NULL);
    for (uint32_t page = 1; page < 77; page += 4) {
        char *from = memory + page * PAGE_SIZE - 1, *to = from + 2 * PAGE_SIZE;
        __asm__ volatile("movsw" : "+S"(from), "+D"(to) : : "memory");
    }
    uint32_t during_copies = rings;
    while (rings < during_copies + 10) /* a loop that changes no register still gets its signals */
        continue;
    syscall(SYS_SETITIMER, ITIMER_REAL, NULL, NULL);
    printf("done rings=%u\n", during_copies);
}

/* This one is slower than its timer, so that the next signal is due when it returns. */
static void ring_slowly(int signal)
{
    for (uint64_t end = clock_ns(CLOCK_MONOTONIC) + 400 * NS_PER_US;
         clock_ns(CLOCK_MONOTONIC) < end;)
        continue;
    rings++;
}

/* Whatever eax holds when a signal comes, it must not be taken for the result of a system call. */
static void errors_in_eax(void)
{
    struct linux_timeval every_300_us[] = {{0, 300}, {0, 300}};
    struct linux_sigaction action = {(uint32_t)ring_slowly, SA_RESTART};
    syscall(SYS_RT_SIGACTION, SIGALRM, &action, NULL, sizeof action.blocked);
    syscall(SYS_SETITIMER, ITIMER_REAL, every_300_us, NULL);
    for (int before = -4; before >= -1024; before *= 2) {
        int after = before;
        __asm__ volatile("1: cmp %1, %2; jb 1b" : "+a"(after) : "r"(rings + 2), "m"(rings));
        if (after != before)
            fail("eax was %d and is %d", before, after);
    }
    syscall(SYS_SETITIMER, ITIMER_REAL, NULL, NULL);
}

static void file_advice(void)
{
    int fd = make_file(40);
    const volatile char *mapped = map(1, MAP_SHARED, fd);
    (void)*mapped;
    mark();
    syscall(SYS_FADVISE64, fd, 0, 0, 0, DONTNEED);
    report("dropped");
    syscall(SYS_READAHEAD, fd, 10 * PAGE_SIZE + 1, 0, 5 * PAGE_SIZE);
    report("read_ahead");
    syscall(SYS_FADVISE64_64, fd, 10 * PAGE_SIZE + 1, 0, 5 * PAGE_SIZE, 0, DONTNEED);
    report("dropped_whole_pages");
    char byte;
    for (int advice = 0; advice <= SEQUENTIAL; advice++) {
        syscall(SYS_FADVISE64, fd, 0, 0, 0, DONTNEED);
        syscall(SYS_FADVISE64, fd, 0, 0, 0, advice);
        mark();
        syscall(SYS_PREAD64, fd, &byte, 1, PAGE_SIZE, 0);
        sleep_ns(NS_PER_MS);
        report((const char *[]){"normal", "random", "sequential"}[advice]);
    }
    syscall(SYS_PREAD64, open("data", O_RDONLY), &byte, 1, 20 * PAGE_SIZE, 0);
    report("opened_again");
    write(open("data", O_WRONLY | O_SYNC), "x", 1);
    report("synchronous");
}

static void memory_advice(void)
{
    for (int advice = 0; advice <= WILLNEED; advice++) {
        void *memory = swapped_out(20, ANONYMOUS);
        mark();
        advise(memory, 20, advice);
        read_pages(memory, 1, 1);
        sleep_ns(NS_PER_MS);
        report((const char *[]){"normal", "random", "sequential", "willneed"}[advice]);
        munmap(memory, 20 * PAGE_SIZE);
    }
    void *memory = allocate_pages(20);
    advise(memory, 10, POPULATE_READ);
    advise(memory, 20, POPULATE_WRITE);
    report("populated");
    write_pages(memory, 20, 1);
    report("written");
}

static uint32_t own_cpu(void)
{
    uint32_t cpu;
    syscall(SYS_GETCPU, &cpu, NULL);
    return cpu;
}

static void confine(int pid, uint32_t cpus)
{
    if (syscall(SYS_SCHED_SETAFFINITY, pid, sizeof cpus, &cpus))
        fail("cannot set the affinity");
}

static int fork_busy(void)
{
    int pid = fork();
    if (pid == 0)
        for (;;)
            continue;
    return pid;
}

/* With three processors. Two busy processes share the last, though the others are idle. */
static void affinity(void)
{
    uint32_t strays = 0;
    for (uint32_t turn = 0; turn < 9; turn++) {
        confine(0, 1 << turn % 3);
        strays += own_cpu() != turn % 3;
    }
    int busy = fork_busy();
    uint64_t start = clock_ns(CLOCK_MONOTONIC), used = clock_ns(CLOCK_PROCESS_CPUTIME_ID);
    while (clock_ns(CLOCK_MONOTONIC) < start + 24 * NS_PER_MS)
        strays += own_cpu() != 2;
    used = clock_ns(CLOCK_PROCESS_CPUTIME_ID) - used;
    confine(0, 1);
    confine(busy, 2);
    sleep_ns(5 * NS_PER_MS);
    printf("done strays=%u used_ms=%llu moved_to=%u\n", strays, used / NS_PER_MS,
           process_info(busy).cpu);
    kill(busy, SIGKILL);
}

/* With two processors. This process has the first to itself, and then joins three on the second. */
static void join_a_crowd(void)
{
    confine(0, 2);
    for (int i = 0; i < 3; i++)
        fork_busy();
    confine(0, 1);
    uint64_t move_at = clock_ns(CLOCK_MONOTONIC) + 30 * NS_PER_MS;
    while (clock_ns(CLOCK_MONOTONIC) < move_at)
        continue;
    confine(0, 2);
    printf("moved waited_ms=%llu\n", (clock_ns(CLOCK_MONOTONIC) - move_at) / NS_PER_MS);
    kill(-1, SIGKILL);
}

static uint64_t time_of(void (*action)(void))
{
    action();
    uint64_t start = clock_ns(CLOCK_MONOTONIC);
    action();
    return clock_ns(CLOCK_MONOTONIC) - start;
}

static int busy_pipe[2], idle_pipe[2];
static char *regions;

static void use_pipe(void)
{
    char byte = 0;
    write(busy_pipe[1], &byte, 1);
    read(busy_pipe[0], &byte, 1);
}

static void read_stat(void)
{
    static char text[500];
    int fd = open("/proc/self/stat", O_RDONLY);
    read(fd, text, sizeof text);
    close(fd);
}

static void lock_a_page(void)
{
    syscall(SYS_MLOCK, regions, PAGE_SIZE);
    syscall(SYS_MUNLOCK, regions, PAGE_SIZE);
}

/* Each child shares all the pages, and waits in poll for a pipe that nobody writes to. */
static void costs(void)
{
    pipe(busy_pipe);
    pipe(idle_pipe);
    write_pages(allocate_pages(300), 300, 1);
    regions = allocate_pages(2000);
    syscall(SYS_MLOCK, allocate_pages(1), PAGE_SIZE);
    uint64_t lock_ns = time_of(lock_a_page);
    for (int crowd = 0; crowd < 2; crowd++) {
        for (int i = 0; i < (crowd ? 60 : 1); i++)
            if (fork() == 0)
                exit(syscall(SYS_POLL, ((int[]){idle_pipe[0], POLL_READABLE}), 1, -1));
        sleep_ns(20 * NS_PER_MS);
        uint64_t pipe_ns = time_of(use_pipe), stat_ns = time_of(read_stat);
        printf("%s pipe=%llu stat=%llu\n", crowd ? "many" : "few", pipe_ns, stat_ns);
    }
    close(idle_pipe[1]);
    kill(-1, SIGKILL);
    sleep_ns(20 * NS_PER_MS);
    for (uint32_t page = 2; page < 2000; page += 2)
        syscall(SYS_MPROTECT, regions + page * PAGE_SIZE, PAGE_SIZE, PROT_READ);
    printf("lock few=%llu many=%llu\n", lock_ns, time_of(lock_a_page));
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        {"lock-beside-others", lock_beside_others},
        {"lock-and-rewrite", lock_and_rewrite},
        {"lock-a-growing-stack", lock_a_growing_stack},
        {"lock-and-move", lock_and_move},
        {"errors-in-eax", errors_in_eax},
        {"join-a-crowd", join_a_crowd},
        {"futex-pairs", futex_pairs},
        {"beside-a-timer", beside_a_timer},
        {"file-advice", file_advice},
        {"memory-advice", memory_advice},
        {"affinity", affinity},
        {"costs", costs},
        {NULL},
    };
    return run_scenario(argv, scenarios);
}
