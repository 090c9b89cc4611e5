/* Many regions, large ranges and large files: see test_large.py. */
#include "tests/programs/probe.h"

#define ANONYMOUS  (MAP_PRIVATE | MAP_ANONYMOUS)
#define READ_WRITE (PROT_READ | PROT_WRITE)

static void count_regions(const char *label)
{
    struct region_info info;
    uint32_t count = 0;
    while (syscall(SYS_REGION_INFO, getpid(), count, &info) == 0)
        count++;
    printf("%s regions=%u\n", label, count);
}

static void map_file_page(char *address, int file, uint32_t page)
{
    if (mmap(address, PAGE_SIZE, PROT_READ, MAP_SHARED | MAP_FIXED, file, page * PAGE_SIZE) !=
        address)
        fail("cannot map the file");
}

static void merging(void)
{
    count_regions("start");
    char *memory = map(1, ANONYMOUS, -1);
    for (int i = 1; i < 3000; i++)
        map(1, ANONYMOUS, -1);
    count_regions("mapped");
    write_pages(memory, 3000, 1);
    mprotect(memory + PAGE_SIZE, 2500 * PAGE_SIZE, PROT_READ);
    count_regions("protected");
    mprotect(memory + PAGE_SIZE, 2500 * PAGE_SIZE, READ_WRITE);
    count_regions("restored");
    read_pages(memory, 3000, 1);
    munmap(memory + PAGE_SIZE, PAGE_SIZE);
    count_regions("holed");
    map(1, ANONYMOUS, -1);
    count_regions("filled");

    munmap(memory, 3000 * PAGE_SIZE);
    int file = open("file", O_RDWR | O_CREAT);
    map_file_page(memory, file, 0);
    map_file_page(memory + PAGE_SIZE, file, 1);
    count_regions("in-order");
    map_file_page(memory + 2 * PAGE_SIZE, file, 3);
    count_regions("out-of-order");
}

static void print_kernel_bytes(const char *label)
{
    struct vm_stats now;
    read_stats(&now);
    printf("%s kernel_bytes=%llu\n", label, now.kernel_bytes);
}

static void scattered(void)
{
    const uint32_t pages = 400000;
    print_kernel_bytes("before");
    char *memory = map(pages, ANONYMOUS, -1);
    for (uint32_t page = 0; page < pages; page += 200)
        (void)*word_in(memory, page);
    print_kernel_bytes("touched");
    for (uint32_t page = 0; page < pages; page += 100)
        munmap(memory + page * PAGE_SIZE, 100 * PAGE_SIZE);
    print_kernel_bytes("after");
}

/* The parent naps again and again while the child makes each call, and notes its longest wait. */
static void long_calls(void)
{
    static const char *const calls[] = {"setup", "mprotect", "munmap", "shared", "fork", "exit"};
    const uint32_t pages = 20000;
    volatile uint32_t *call = map(1, MAP_SHARED | MAP_ANONYMOUS, -1);
    int child = fork_settled();
    if (child == 0) {
        char *memory = map(pages, ANONYMOUS | MAP_POPULATE, -1);
        char *shared = map(pages, MAP_SHARED | MAP_ANONYMOUS | MAP_POPULATE, -1);
        map(pages, ANONYMOUS | MAP_POPULATE, -1);
        ++*call;
        mprotect(memory, pages * PAGE_SIZE, PROT_READ);
        ++*call;
        munmap(memory, pages * PAGE_SIZE);
        ++*call;
        munmap(shared, pages * PAGE_SIZE);
        ++*call;
        if (fork() == 0)
            syscall(SYS_PAUSE);
        ++*call;
        exit(0);
    }
    uint64_t longest[COUNT_OF(calls)] = {0};
    do {
        uint32_t during = *call;
        uint64_t start = clock_ns(CLOCK_MONOTONIC);
        sleep_ns(100 * NS_PER_US);
        uint64_t waited = clock_ns(CLOCK_MONOTONIC) - start;
        longest[during] = MAX(longest[during], waited);
    } while (waitpid(child, NULL, WNOHANG) == 0);
    for (size_t i = 1; i < COUNT_OF(calls); i++)
        printf("%s longest_ns=%llu\n", calls[i], longest[i]);
}

static void *map_new_file(int file, uint32_t pages)
{
    syscall(SYS_FTRUNCATE, file, pages * PAGE_SIZE);
    return map(pages, MAP_SHARED, file);
}

static void sync_and_report(const char *label, int file)
{
    mark();
    syscall(SYS_FSYNC, file);
    report(label);
}

static void sync_few(void)
{
    int file = open("file", O_RDWR | O_CREAT);
    void *memory = map_new_file(file, 3000);
    write(file, "x", 1);
    sync_and_report("small", file);
    write_pages(memory, 3000, 1);
    sync_and_report("all", file);
    write(file, "x", 1);
    sync_and_report("written", file);
    *word_in(memory, 7) = 0;
    sync_and_report("stored", file);
    mprotect(memory, 8 * PAGE_SIZE, READ_WRITE);
    *word_in(memory, 7) = 1;
    sync_and_report("reprotected", file);
    sync_and_report("clean", file);
}

static void kill_in_sync(void)
{
    int file = open("file", O_RDWR | O_CREAT);
    void *memory = map_new_file(file, 500);
    for (int by_range = 0; by_range < 2; by_range++) {
        write_pages(memory, 500, by_range + 1);
        mark();
        int child = fork();
        if (child == 0)
            exit(by_range ? syscall(SYS_MSYNC, memory, 500 * PAGE_SIZE, MS_SYNC)
                          : syscall(SYS_FSYNC, file));
        sleep_ns(2 * NS_PER_MS);
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
        report(by_range ? "msync" : "fsync");
        sync_and_report(by_range ? "after-msync" : "after-fsync", file);
    }
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        {"merging", merging},   {"scattered", scattered},       {"long-calls", long_calls},
        {"sync-few", sync_few}, {"kill-in-sync", kill_in_sync}, {NULL},
    };
    return run_scenario(argv, scenarios);
}
