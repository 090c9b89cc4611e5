/* Scenarios for tests/test_course_programs.py, whose figures would differ on Linux. */
#include "user/lib/user.h"

#define PRESENT (1ull << 63)
#define SWAPPED (1ull << 62)
#define PAGES   20

static void touch(char *start, uint32_t pages)
{
    for (uint32_t page = 0; page < pages; page++)
        ((volatile char *)start)[page * PAGE_SIZE]++;
}

static uint64_t entry_for(const void *address)
{
    uint64_t entry = 0;
    int fd = open("/proc/self/pagemap", O_RDONLY);
    syscall(SYS_PREAD64, fd, &entry, sizeof entry, (uint32_t)address / PAGE_SIZE * sizeof entry, 0);
    close(fd);
    return entry;
}

static struct vm_stats stats_now(void)
{
    struct vm_stats stats;
    vm_stats(&stats);
    return stats;
}

/* The frames with all these flags. `first` gets the number of the first. */
static uint32_t frames_with(uint32_t flags, uint32_t *first)
{
    uint32_t count = 0;
    struct frame_info info;
    for (uint32_t i = 0; syscall(SYS_FRAME_INFO, i, 1, &info) == 1; i++)
        if ((info.flags & flags) == flags && count++ == 0)
            *first = i;
    return count;
}

static void page_out(void)
{
    char *start = allocate_pages(PAGES);
    touch(start, PAGES);
    syscall(SYS_MADVISE, start, PAGES * PAGE_SIZE, MADV_PAGEOUT);
    uint32_t slots = 0;
    for (uint32_t page = 0; page < PAGES; page++) {
        uint64_t entry = entry_for(start + page * PAGE_SIZE);
        slots |= (entry & (PRESENT | SWAPPED)) == SWAPPED ? 1u << (entry >> 5 & 31) : 0;
    }
    touch(start, PAGES);
    struct vm_stats stats = stats_now();
    printf("out slots=%u swap_outs=%llu swap_ins=%llu\n", slots, stats.swap_outs, stats.swap_ins);
}

/* Two locked pages are found in the core map, as far apart as pagemap says. */
static void frame_numbers(void)
{
    char *start = allocate_pages(PAGES);
    uint32_t in_map[2] = {0}, in_pagemap[2];
    touch(start, PAGES);
    for (uint32_t i = 0; i < 2; i++) {
        char *page = start + i * (PAGES - 1) * PAGE_SIZE;
        syscall(SYS_MLOCK, page, 1);
        frames_with(FRAME_INFO_PINNED, &in_map[i]);
        in_pagemap[i] = (uint32_t)entry_for(page);
        syscall(SYS_MUNLOCKALL);
    }
    printf("apart in_map=%d in_pagemap=%d\n", in_map[1] - in_map[0], in_pagemap[1] - in_pagemap[0]);
}

/* Locks all that it may, and then pages in what is left. */
static void lock_all(void)
{
    uint32_t frames = stats_now().frames, locked = 0, first;
    char *start = allocate_pages(frames), *other = allocate_pages(2 * frames);
    while (syscall(SYS_MLOCK, start + locked * PAGE_SIZE, 1) == 0)
        locked++;
    int status, child = fork();
    if (child == 0)
        exit(-syscall(SYS_MLOCK, other, 1));
    waitpid(child, &status, 0);
    touch(other, 2 * frames);
    touch(other, 2 * frames);
    uint32_t pinned = frames_with(FRAME_INFO_PINNED, &first);
    munmap(start, frames * PAGE_SIZE);
    printf("lock locked=%u pinned=%u child=%u left=%u\n", locked, pinned, status_code(status),
           frames_with(FRAME_INFO_PINNED, &first));
}

static void report_peak(const char *label, uint32_t pages, uint32_t rounds, bool pages_out)
{
    struct linux_rusage usage;
    if (fork() == 0) {
        for (uint32_t round = 0; round < rounds; round++) {
            char *start = allocate_pages(pages);
            touch(start, pages);
            syscall(SYS_MADVISE, start, pages * PAGE_SIZE,
                    pages_out ? MADV_PAGEOUT : MADV_DONTNEED);
        }
        exit(0);
    }
    syscall(SYS_WAIT4, -1, NULL, 0, &usage);
    printf("%s pages=%u\n", label, usage.max_resident_kib / 4);
}

static void peaks(void)
{
    report_peak("small", 10, 1, false);
    report_peak("unmapped", 40, 3, false);
    report_peak("evicted", 40, 3, true);
    report_peak("large", 300, 1, false);
}

/* The CPU time to create and then find 100 more files. */
static void time_names(const char *label, uint32_t first)
{
    char name[16];
    uint64_t start = clock_ns(CLOCK_PROCESS_CPUTIME_ID);
    for (uint32_t i = 0; i < 200; i++) {
        format(name, sizeof name, "file%05u", first + i % 100);
        if (close(open(name, i < 100 ? O_RDWR | O_CREAT | O_EXCL : O_RDONLY)))
            fail("cannot open %s", name);
    }
    if (label)
        printf("%s ns=%llu\n", label, clock_ns(CLOCK_PROCESS_CPUTIME_ID) - start);
}

static void names(void)
{
    for (uint32_t first = 0; first < 3000; first += 100)
        time_names(first == 0 ? "few" : first == 2900 ? "many" : NULL, first);
}

static void show_locks(void)
{
    char pid[8];
    format(pid, sizeof pid, "%d", getpid());
    syscall(SYS_MLOCK, allocate_pages(PAGES), 7 * PAGE_SIZE);
    if (fork() == 0)
        execv("/bin/pmap", (char *[]){"pmap", pid, NULL});
    waitpid(-1, NULL, 0);
}

static void hold_locks(void)
{
    syscall(SYS_MLOCK, allocate_pages(PAGES), 7 * PAGE_SIZE);
    syscall(SYS_PAUSE);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } scenarios[] = {{"page-out", page_out},    {"frame-numbers", frame_numbers},
                     {"lock-all", lock_all},    {"peaks", peaks},
                     {"names", names},          {"show-locks", show_locks},
                     {"hold-locks", hold_locks}};
    for (size_t i = 0; i < COUNT_OF(scenarios); i++) {
        if (argc == 2 && !strcmp(argv[1], scenarios[i].name)) {
            scenarios[i].run();
            return 0;
        }
    }
    fail("no such scenario");
}
