/* What mincore and getrusage report while memory is plentiful. */
#include "tests/programs/glibc/check.h"

enum {
    PAGES = 200
};

static int resident_pages(char *start, int pages)
{
    unsigned char vector[PAGES];
    if (mincore(start, pages * PAGE, vector) != 0)
        return -1;
    int count = 0;
    for (int i = 0; i < pages; i++)
        count += vector[i] & 1;
    return count;
}

static struct rusage usage(int who)
{
    struct rusage result;
    if (getrusage(who, &result) != 0)
        abort();
    return result;
}

static void touch(char *start, int step)
{
    for (int i = 0; i < PAGES; i += step)
        poke(start + i * PAGE, 1);
}

static void in_core(void)
{
    char *start = map_anonymous(PAGES);
    EQUAL(resident_pages(start, PAGES), 0);
    touch(start, 4);
    EQUAL(resident_pages(start, PAGES), PAGES / 4);
    HOLDS(resident_pages(start + 4 * PAGE, 1) == 1 && resident_pages(start + 5 * PAGE, 3) == 0);
    WORKS(madvise(start, PAGES / 2 * PAGE, MADV_DONTNEED));
    EQUAL(resident_pages(start, PAGES), PAGES / 8);
    EQUAL(resident_pages(map(9, READ_WRITE, PRIVATE | MAP_POPULATE, -1, 0), 9), 9);

    /* A shared page is resident for everyone, whoever touched it. */
    char *shared = map(PAGES, READ_WRITE, SHARED, -1, 0);
    SURVIVES(touch(shared, 10));
    EQUAL(resident_pages(shared, PAGES), PAGES / 10);
}

static void counting_faults(void)
{
    char *start = map_anonymous(PAGES);
    touch(map_anonymous(PAGES), PAGES);
    usage(RUSAGE_SELF);
    struct rusage before = usage(RUSAGE_SELF);
    touch(start, 1);
    touch(start, 1);
    struct rusage after = usage(RUSAGE_SELF);
    long minor = after.ru_minflt - before.ru_minflt;
    HOLDS(minor >= PAGES && minor < PAGES + 5);
    EQUAL(after.ru_majflt - before.ru_majflt, 0);
    HOLDS(after.ru_maxrss >= PAGES * PAGE / 1024 / 2);

    before = usage(RUSAGE_CHILDREN);
    pid_t child = start_child();
    if (child == 0) {
        touch(start, 1);
        _exit(0);
    }
    EQUAL(wait4(child, NULL, 0, &after), child);
    HOLDS(after.ru_minflt >= PAGES && after.ru_minflt < 2 * PAGES);
    HOLDS(after.ru_utime.tv_usec + after.ru_stime.tv_usec > 0);
    HOLDS(usage(RUSAGE_CHILDREN).ru_minflt - before.ru_minflt >= PAGES);
    FAILS(getrusage(7, &after), EINVAL);
}

/* The child is gone before any sample could see it, and has unmapped its pages before that. */
static void brief_peak(void)
{
    struct rusage used;
    pid_t child = start_child();
    if (child == 0) {
        char *start = map_anonymous(3 * PAGES);
        for (int i = 0; i < 3; i++)
            touch(start + i * PAGES * PAGE, 1);
        _exit(munmap(start, 3 * PAGES * PAGE));
    }
    EQUAL(wait4(child, NULL, 0, &used), child);
    HOLDS(used.ru_maxrss >= 4 * 5 * PAGES / 2 && used.ru_maxrss < 4 * 5 * PAGES);
}

static void locking_everything(void)
{
    WORKS(mlockall(MCL_CURRENT | MCL_FUTURE));
    char *heap = (char *)(((uintptr_t)sbrk(10 * PAGE) + PAGE - 1) & -PAGE);
    HOLDS(resident_pages(map_anonymous(9), 9) == 9 && resident_pages(heap, 9) == 9);
    SURVIVES(EQUAL(resident_pages(map_anonymous(9), 9), 0));
    WORKS(munlockall());
    EQUAL(resident_pages(map_anonymous(9), 9), 0);
    WORKS(madvise(heap, PAGE, MADV_DONTNEED));
}

int main(void)
{
    brief_peak();
    SURVIVES(locking_everything());
    in_core();
    counting_faults();
    return failures;
}
