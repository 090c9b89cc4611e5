/* mlock keeps pages in, and MADV_PAGEOUT sends them out. In 16 frames, 4 pages may be locked. */
#include "tests/programs/glibc/check.h"

#include <linux/magic.h>
#include <sys/vfs.h>

static int resident(char *start, int pages)
{
    unsigned char vector[8];
    int count = mincore(start, pages * PAGE, vector);
    for (int i = 0; i < pages; i++)
        count += vector[i] & 1;
    return count;
}

static bool is_locked(char *page)
{
    return msync(page, PAGE, MS_INVALIDATE) == -1 && errno == EBUSY;
}

static void staying_in(void)
{
    char *start = map_anonymous(6);
    poke(start + 2 * PAGE, 2);
    push_out();
    WORKS(mlock(start + PAGE + 9, 2 * PAGE));
    HOLDS(!is_locked(start) && is_locked(start + 3 * PAGE) && !is_locked(start + 4 * PAGE));
    push_out();
    HOLDS(resident(start + PAGE, 3) == 3 && peek(start + 2 * PAGE) == 2);
    FAILS(madvise(start, 2 * PAGE, MADV_DONTNEED), EINVAL);
    FAILS(madvise(start, 2 * PAGE, MADV_PAGEOUT), EINVAL);

    /* A child gets no locks, and the parent's lock follows it to its own copy. */
    pid_t child = start_child();
    if (child == 0)
        _exit(usleep(50000) + is_locked(start + PAGE) + peek(start + PAGE));
    poke(start + PAGE, 1);
    push_out();
    HOLDS(ending_of(child) == 0 && resident(start + PAGE, 3) == 3);

    WORKS(munlock(start, 3 * PAGE));
    HOLDS(!is_locked(start + PAGE) && is_locked(start + 3 * PAGE));
    munmap(start + 3 * PAGE, PAGE);
    FAILS(mlock(start + 2 * PAGE, 2 * PAGE), ENOMEM);
    FAILS(munlock(start + 3 * PAGE, PAGE), ENOMEM);
    FAILS(mlockall(0), EINVAL);
    munmap(start, 6 * PAGE);
}

static void shared_and_moved(void)
{
    int fd = lettered_file("locked", 2 * PAGE);
    unlink("locked");
    char *start = map(1, READ_WRITE, MAP_SHARED | MAP_LOCKED, fd, 0);
    SURVIVES(WORKS(mlock(start, PAGE)); poke(start, 'x'));
    char *moved = mremap(start, PAGE, 2 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, map_anonymous(2));
    push_out();
    HOLDS(resident(moved, 2) == 2 && is_locked(moved) && peek(moved) == 'x');
    HOLDS(msync(moved, PAGE, MS_SYNC) == 0 && ftruncate(fd, 0) == 0 && resident(moved, 2) == 0);
    munmap(moved, 2 * PAGE);
}

/* Whether the pages really go is not checked here, since a Linux host may have no swap. */
static void going_out(void)
{
    char *start = map_anonymous(4);
    memset(start, 5, 4 * PAGE);
    WORKS(madvise(start, 4 * PAGE, MADV_COLD));
    WORKS(madvise(start, 4 * PAGE, MADV_PAGEOUT));
    HOLDS(all_bytes_are(start, 4 * PAGE, 5));
    munmap(start, PAGE);
    FAILS(madvise(start, 4 * PAGE, MADV_PAGEOUT), ENOMEM);
}

/* What is written past the end of a file is not written back. But tmpfs writes nothing back. */
static void partial_page(void)
{
    char *page = map(1, READ_WRITE, MAP_SHARED, lettered_file("partial", 100), 0);
    unlink("partial");
    memset(page, 'x', PAGE);
    HOLDS(msync(page, PAGE, MS_SYNC) == 0 && peek(page + 99) == 'x');
    struct statfs where;
    bool is_tmpfs = statfs(".", &where) == 0 && where.f_type == TMPFS_MAGIC;
    HOLDS(is_tmpfs || peek(page + 100) == 0);
}

int main(void)
{
    partial_page();
    staying_in();
    shared_and_moved();
    going_out();
    return failures;
}
