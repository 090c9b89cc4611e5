/* For programs that measure one step at a time. Each report is a line: "LABEL key=value ...". */
#pragma once

#include "user/lib/inspect.h"

struct scenario {
    const char *name;
    void (*run)(void);
};

static struct vm_stats marked;

static inline void mark(void)
{
    read_stats(&marked);
}

/* Prints how far each counter has gone since the mark, and sets the mark again. */
static inline void report(const char *label)
{
    static struct vm_stats now;
    read_stats(&now);
    printf("%s", label);
#define PRINT_CHANGE(name, meaning) printf(" " #name "=%llu", now.name - marked.name);
    VM_COUNTERS(PRINT_CHANGE)
    printf(" swap_used=%llu pooled_frames=%llu demand=%llu\n", now.swap_used, now.pooled_frames,
           now.demand);
    mark();
}

static inline struct process_info process_info(int pid)
{
    struct process_info info;
    for (uint32_t i = 0; read_process(i, &info); i++)
        if (info.pid == pid)
            return info;
    fail("there is no process %d", pid);
}

static inline void describe(const char *label, int pid)
{
    struct process_info info = process_info(pid);
    printf("%s size=%u resident=%u swapped=%u working_set=%u quota=%u page_tables=%u faults=%u "
           "huge_pages=%u colour_conflicts=%u holes=%u largest_hole=%u suspended=%d\n",
           label, info.size, info.resident, info.swapped, info.working_set, info.quota,
           info.page_tables, info.faults, info.huge_pages, info.colour_conflicts, info.holes,
           info.largest_hole, !strcmp(info.state, "suspended"));
}

static inline volatile uint32_t *word_in(void *memory, uint32_t page)
{
    return (volatile uint32_t *)((char *)memory + page * PAGE_SIZE);
}

static inline void write_pages(void *memory, uint32_t pages, uint32_t stamp)
{
    for (uint32_t page = 0; page < pages; page++)
        *word_in(memory, page) = stamp * (page + 1);
}

/* A stamp of 0 expects zeros. */
static inline void read_pages(void *memory, uint32_t pages, uint32_t stamp)
{
    for (uint32_t page = 0; page < pages; page++)
        if (*word_in(memory, page) != stamp * (page + 1))
            fail("page %u holds %u", page, *word_in(memory, page));
}

static inline void *map(size_t pages, int flags, int fd)
{
    void *memory = mmap(NULL, pages * PAGE_SIZE, PROT_READ | PROT_WRITE, flags, fd, 0);
    if (mmap_error(memory))
        fail("cannot map: %s", error_text(mmap_error(memory)));
    return memory;
}

/* The code, the stack and the buffers fault in here, so that they add nothing to the counts. */
static __attribute__((noinline)) void settle(void)
{
    extern const char __start_of_text[], __end_of_text[];
    for (const volatile char *at = __start_of_text; at < __end_of_text; at += PAGE_SIZE)
        (void)*at;
    volatile char stack[3 * PAGE_SIZE];
    for (size_t at = 0; at < sizeof stack; at += PAGE_SIZE / 2)
        stack[at] = 0;
    report("settled");
}

static inline int fork_settled(void)
{
    int pid = fork();
    if (pid < 0)
        fail("cannot fork");
    if (pid == 0)
        settle();
    return pid;
}

static inline void wait_for(int pid)
{
    int status = -1;
    if (waitpid(pid, &status, 0) != pid || status)
        fail("process %d ended with status %d", pid, status_code(status));
}

static inline int run_scenario(char **argv, const struct scenario *scenarios)
{
    for (; scenarios->name; scenarios++) {
        if (argv[1] && !strcmp(argv[1], scenarios->name)) {
            settle();
            scenarios->run();
            return 0;
        }
    }
    fail("no such scenario");
}
