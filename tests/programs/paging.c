/* Steps whose cost in faults, copies and transfers is known from theory: see test_paging.py. */
#include "tests/programs/probe.h"

#define PAGES 200

static void demand_zero(void)
{
    void *memory = allocate_pages(PAGES);
    report("mapped");
    read_pages(memory, PAGES, 0);
    report("read");
    write_pages(memory, PAGES, 1);
    report("written");

    char *heap = (char *)syscall(SYS_BRK, 0);
    syscall(SYS_BRK, heap + PAGES * PAGE_SIZE);
    write_pages(heap, PAGES, 1);
    report("heap");
}

static void stack(void)
{
    volatile char deep[1900 * PAGE_SIZE];
    mark();
    for (uint32_t page = 100; page < 100 + PAGES; page++)
        deep[page * PAGE_SIZE] = 1;
    report("grown");
    (void)deep[0];
}

static void copy_on_write(void)
{
    void *memory = allocate_pages(PAGES);
    write_pages(memory, PAGES, 1);
    int child = fork_settled();
    if (child == 0) {
        read_pages(memory, PAGES, 1);
        report("child-reads");
        write_pages(memory, PAGES / 4, 2);
        report("child-writes");
        exit(0);
    }
    wait_for(child);
    settle();
    read_pages(memory, PAGES, 1);
    write_pages(memory, PAGES, 3);
    report("parent-writes");
}

static void parent_writes_first(void)
{
    void *memory = allocate_pages(PAGES);
    write_pages(memory, PAGES, 1);
    int child = fork();
    if (child == 0) {
        sleep_ns(50 * NS_PER_MS);
        read_pages(memory, PAGES, 1);
        exit(0);
    }
    write_pages(memory, PAGES, 2);
    wait_for(child);
    report("done");
}

/* For memory smaller than PAGES. */
static void clean_pages(void)
{
    void *zeros = allocate_pages(PAGES), *data = allocate_pages(PAGES);
    for (int pass = 0; pass < 3; pass++)
        read_pages(zeros, PAGES, 0);
    report("zeros");
    write_pages(data, PAGES, 1);
    read_pages(data, PAGES, 1);
    sleep_ns(50 * NS_PER_MS);
    report("written");
    for (int pass = 0; pass < 3; pass++)
        read_pages(data, PAGES, 1);
    report("read");
    munmap(data, PAGES * PAGE_SIZE);
    report("unmapped");
}

/* Pushes everything else out of memory smaller than 2 * PAGES, writing nothing. */
static void flush_memory(void)
{
    void *zeros = allocate_pages(4 * PAGES);
    read_pages(zeros, 4 * PAGES, 0);
    munmap(zeros, 4 * PAGES * PAGE_SIZE);
}

static void shared_through_swap(void)
{
    void *memory = allocate_pages(PAGES);
    write_pages(memory, PAGES, 1);
    int child = fork_settled();
    if (child == 0) {
        flush_memory();
        settle();
        read_pages(memory, PAGES, 1);
        report("first-sharer");
        exit(0);
    }
    wait_for(child);
    settle();
    read_pages(memory, PAGES, 1);
    report("second-sharer");
}

/* Only the later of two mappings is written through, and it stays while the page is evicted. */
static void second_sharer_writes(void)
{
    void *memory = map(PAGES, MAP_SHARED | MAP_ANONYMOUS, -1);
    read_pages(memory, PAGES, 0);
    int child = fork();
    if (child == 0) {
        write_pages(memory, PAGES, 1);
        flush_memory();
        exit(0);
    }
    wait_for(child);
    read_pages(memory, PAGES, 1);
    report("done");
}

/* A page is written again after each cleaning, while the TLB still holds it. */
static void write_after_cleaning(void)
{
    int fd = open("file", O_RDWR | O_CREAT);
    syscall(SYS_FTRUNCATE, fd, 8 * PAGE_SIZE);
    void *memory = map(8, MAP_SHARED, fd);
    write_pages(memory, 8, 1);
    mark();
    for (uint32_t stamp = 2; stamp <= 4; stamp++) {
        syscall(SYS_MSYNC, memory, 8 * PAGE_SIZE, MS_SYNC);
        write_pages(memory, 3, stamp);
    }
    syscall(SYS_MSYNC, memory, 8 * PAGE_SIZE, MS_SYNC);
    syscall(SYS_MSYNC, memory, 8 * PAGE_SIZE, MS_SYNC);
    report("synced");
    flush_memory();
    read_pages(memory, 3, 4);
}

/* The child writes while its parent waits for the page to be cleaned. */
static void write_during_cleaning(void)
{
    int fd = open("file", O_RDWR | O_CREAT);
    syscall(SYS_FTRUNCATE, fd, PAGE_SIZE);
    void *memory = map(1, MAP_SHARED, fd);
    write_pages(memory, 1, 1);
    int child = fork_settled();
    if (child == 0) {
        sleep_ns(5 * NS_PER_MS);
        write_pages(memory, 1, 2);
        exit(0);
    }
    syscall(SYS_MSYNC, memory, PAGE_SIZE, MS_SYNC);
    wait_for(child);
    syscall(SYS_MSYNC, memory, PAGE_SIZE, MS_SYNC);
    report("synced");
}

static void shared_text(void)
{
    int child = fork();
    if (child == 0)
        execv("paging", (char *[]){"paging", "nothing", NULL});
    wait_for(child);
    report("second-run");
}

static void nothing(void)
{
}

/* Goes backwards over what was written last: that is resident, or pooled, or in swap. */
static void rescue(void)
{
    uint32_t pages = 3 * (uint32_t)marked.frames / 2;
    void *memory = allocate_pages(pages);
    write_pages(memory, pages, 1);
    sleep_ns(100 * NS_PER_MS);
    report("written");
    settle();
    uint32_t first_in_core = pages;
    for (uint8_t in_core = 1; in_core; first_in_core -= in_core)
        syscall(SYS_MINCORE, word_in(memory, first_in_core - 1), PAGE_SIZE, &in_core);
    mark();
    for (uint32_t page = first_in_core; page < first_in_core + 4; page++)
        (void)*word_in(memory, page);
    report("oldest");
}

static void others_run(void)
{
    int spinner = fork();
    if (spinner == 0)
        for (;;) {
        }
    void *memory = allocate_pages(PAGES);
    write_pages(memory, PAGES, 1);
    read_pages(memory, PAGES, 1);
    mark();
    read_pages(memory, PAGES, 1);
    report("paged");
    kill(spinner, SIGKILL);
}

/* Each movs has its source and its destination across two pages, and so has the code. */
static void six_pages(void)
{
    static const uint8_t code[] = {0x66, 0xa5, 0xc3}; /* movsw; ret */
    char *memory = mmap(NULL, PAGES * PAGE_SIZE, PROT_READ | PROT_WRITE | PROT_EXEC,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    char *function = memory + PAGE_SIZE - 1, *first = function + 2 * PAGE_SIZE, *from = first;
    memcpy(function, code, sizeof code);
    first[0] = 'o';
    first[1] = 'k';
    bool parent = true;
    for (int children = 0; parent && children < 3; children++)
        parent = fork() != 0;
    for (; from + 4 * PAGE_SIZE < memory + PAGES * PAGE_SIZE; from += 2 * PAGE_SIZE) {
        char *source = from, *destination = from + 2 * PAGE_SIZE;
        __asm__ volatile("call *%2" : "+S"(source), "+D"(destination) : "r"(function) : "memory");
    }
    if (memcmp(from, "ok", 2))
        fail("the bytes were lost on the way");
    for (int status; parent && waitpid(-1, &status, 0) > 0;)
        if (status)
            fail("a child ended with status %d", status_code(status));
    if (parent)
        report("done");
}

static void largest_dies(void)
{
    void *memory = allocate_pages(4 * PAGES);
    int large = fork();
    if (large == 0) {
        write_pages(memory, 3 * PAGES / 2, 1);
        syscall(SYS_PAUSE);
    }
    sleep_ns(NS_PER_S);
    write_pages(memory, PAGES, 2);
    read_pages(memory, PAGES, 2);
    int status;
    waitpid(large, &status, 0);
    printf("large signal=%d\n", status_signal(status));
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        {"demand-zero", demand_zero},
        {"stack", stack},
        {"copy-on-write", copy_on_write},
        {"parent-writes-first", parent_writes_first},
        {"clean-pages", clean_pages},
        {"shared-through-swap", shared_through_swap},
        {"second-sharer-writes", second_sharer_writes},
        {"write-after-cleaning", write_after_cleaning},
        {"write-during-cleaning", write_during_cleaning},
        {"shared-text", shared_text},
        {"nothing", nothing},
        {"rescue", rescue},
        {"others-run", others_run},
        {"six-pages", six_pages},
        {"largest-dies", largest_dies},
        {NULL},
    };
    return run_scenario(argv, scenarios);
}
