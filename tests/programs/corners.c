/* Situations that random testing seldom reaches: see test_corners.py. */
#include "tests/programs/probe.h"

#define PAGES     200
#define ANONYMOUS (MAP_PRIVATE | MAP_ANONYMOUS)

static void end(int pid)
{
    kill(pid, SIGKILL);
    waitpid(pid, NULL, 0);
}

/* Ends a child a millisecond into one call that would take many. */
static void interrupt(const char *label, void (*call)(void *memory, size_t size))
{
    const uint32_t pages = 8000;
    void *memory = allocate_pages(pages);
    mark();
    int child = fork();
    if (child == 0) {
        call(memory, pages * PAGE_SIZE);
        exit(0);
    }
    sleep_ns(NS_PER_MS);
    end(child);
    report(label);
}

static void read_zeros(void *memory, size_t size)
{
    read(open("/dev/zero", O_RDONLY), memory, size);
}

static void read_holes(void *memory, size_t size)
{
    int file = open("holes", O_RDWR | O_CREAT);
    syscall(SYS_FTRUNCATE, file, size);
    read(file, memory, size);
}

static void print(void *memory, size_t size)
{
    write(STDERR, memory, size / 8);
}

static void populate(void *memory, size_t size)
{
    map(size / PAGE_SIZE, ANONYMOUS | MAP_POPULATE, -1);
}

static void ask_what_is_in_core(void *memory, size_t size)
{
    const uint32_t pages = 400000;
    syscall(SYS_MINCORE, allocate_pages(pages), pages * PAGE_SIZE, memory);
}

static void long_calls(void)
{
    interrupt("zeros", read_zeros);
    interrupt("file", read_holes);
    interrupt("terminal", print);
    interrupt("populate", populate);
    interrupt("mincore", ask_what_is_in_core);
}

static int file_of_pages(const char *name, uint32_t pages)
{
    int file = open(name, O_RDWR | O_CREAT);
    syscall(SYS_FTRUNCATE, file, pages * PAGE_SIZE);
    void *memory = map(pages, MAP_SHARED, file);
    write_pages(memory, pages, 1);
    munmap(memory, pages * PAGE_SIZE);
    syscall(SYS_FSYNC, file);
    return file;
}

/* Two readers of clean pages keep a read in the device's queue at all times. */
static void sync_among_readers(void)
{
    int readers[2], log = open("log", O_RDWR | O_CREAT);
    void *memory[] = {map(PAGES, MAP_SHARED, file_of_pages("a", PAGES)),
                      map(PAGES, MAP_SHARED, file_of_pages("b", PAGES))};
    for (size_t i = 0; i < COUNT_OF(readers); i++) {
        if ((readers[i] = fork()) == 0) {
            for (int round = 0; round < 10; round++)
                read_pages(memory[i], PAGES, 1);
            exit(0);
        }
    }
    sleep_ns(50 * NS_PER_MS);
    write(log, "x", 1);
    mark();
    syscall(SYS_FSYNC, log);
    report("synced");
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        end(readers[i]);
}

/* edi rises as ecx falls, so the sum of the registers is the same at every fault. */
static void fill_bytewise(void *memory, size_t size)
{
    __asm__ volatile("rep stosb" : "+D"(memory), "+c"(size) : "a"(1) : "memory");
}

static void two_fills(void)
{
    void *memory = allocate_pages(4 * PAGES);
    int slow = fork();
    if (slow == 0) {
        fill_bytewise(memory, 4 * PAGES * PAGE_SIZE);
        exit(0);
    }
    sleep_ns(10 * NS_PER_MS);
    mark();
    fill_bytewise(memory, 8 * PAGE_SIZE);
    report("filled");
    end(slow);
}

/* The child holds the file's lock, and lengthens the file, while the parent waits for the lock. */
static void allocate_during_write(void)
{
    int file = open("grows", O_RDWR | O_CREAT);
    void *source = allocate_pages(PAGES);
    int writer = fork();
    if (writer == 0)
        exit(write_all(file, source, PAGES * PAGE_SIZE));
    sleep_ns(5 * NS_PER_MS);
    if (syscall(SYS_FALLOCATE, file, 0, 0, 0, (PAGES - 1) * PAGE_SIZE, 0) != 0)
        fail("cannot allocate");
    wait_for(writer);
    printf("file pages=%u\n", lseek(file, 0, SEEK_END) / PAGE_SIZE);
}

static void write_to_private_file(void)
{
    void *memory = map(PAGES, MAP_PRIVATE, file_of_pages("data", PAGES));
    write_pages(allocate_pages(PAGES), PAGES, 1);
    mark();
    write_pages(memory, PAGES, 2);
    report("written");
}

static void populate_huge(void)
{
    map(2 * HUGE_PAGE_SIZE / PAGE_SIZE, ANONYMOUS | MAP_HUGETLB | MAP_POPULATE, -1);
    report("populated");
}

static void compute(uint64_t ns)
{
    for (uint64_t until = clock_ns(CLOCK_MONOTONIC) + ns; clock_ns(CLOCK_MONOTONIC) < until;)
        for (volatile int i = 0; i < 10000; i++)
            continue;
}

static void shorten_window(void)
{
    write_pages(allocate_pages(PAGES), PAGES, 1);
    describe("before", getpid());
    char why[MESSAGE_SIZE];
    if (!set_option("window", "4", why))
        fail("%s", why);
    compute(10 * NS_PER_MS);
    describe("after", getpid());
}

/* Each process of the chain lives for much less than a tick. */
static void fork_chain(void)
{
    if (fork() == 0) {
        while (fork() == 0)
            continue;
        exit(0);
    }
    struct cost start = cost_now();
    compute(12 * NS_PER_MS);
    struct cost now = cost_now();
    printf("beside percent=%u\n",
           percent(now.cpu_ns - start.cpu_ns, now.elapsed_ns - start.elapsed_ns));
}

static void rename_to_directories(void)
{
    open("file", O_RDWR | O_CREAT);
    printf("errors root=%ld bin=%ld tmp=%ld\n", -syscall(SYS_RENAME, "file", "/"),
           -syscall(SYS_RENAME, "file", "/bin"), -syscall(SYS_RENAME, "file", "/tmp"));
}

/* Reads half a line, waits for Ctrl-C to kill a child, and reads again. */
static void read_after_interrupt(void)
{
    char text[8];
    int child = fork();
    if (child == 0)
        syscall(SYS_PAUSE);
    syscall(SYS_SETPGID, child, child);
    ioctl(STDIN, TIOCSPGRP, &child);
    read(STDIN, text, 1);
    write(STDOUT, "waiting\n", 8);
    waitpid(child, NULL, 0);
    printf("read %d bytes\n", read(STDIN, text, sizeof text));
}

/* As a program does that was built when the structure ended with `name`. */
static void ask_without_size(void)
{
    struct region_info info = {.pinned = 77};
    syscall(SYS_REGION_INFO, 0, 0, &info);
    printf("region pages=%u beyond=%u\n", (info.end - info.start) / PAGE_SIZE, info.pinned);
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        {"long-calls", long_calls},
        {"sync-among-readers", sync_among_readers},
        {"two-fills", two_fills},
        {"allocate-during-write", allocate_during_write},
        {"write-to-private-file", write_to_private_file},
        {"populate-huge", populate_huge},
        {"shorten-window", shorten_window},
        {"fork-chain", fork_chain},
        {"rename-to-directories", rename_to_directories},
        {"read-after-interrupt", read_after_interrupt},
        {"ask-without-size", ask_without_size},
        {NULL},
    };
    return run_scenario(argv, scenarios);
}
