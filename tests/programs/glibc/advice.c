/* Advice and flags that change what memory holds, or whether it is resident. */
#include "tests/programs/glibc/check.h"

static int resident(char *start, int pages)
{
    unsigned char vector[4];
    int count = mincore(start, pages * PAGE, vector);
    for (int i = 0; i < pages; i++)
        count += vector[i] & 1;
    return count;
}

static void at_fork(void)
{
    char *start = map_anonymous(4);
    memset(start, 7, 4 * PAGE);
    WORKS(madvise(start + PAGE, PAGE, MADV_DONTFORK));
    WORKS(madvise(start + 2 * PAGE, PAGE, MADV_WIPEONFORK));
    DIES(SIGSEGV, peek(start + PAGE));
    SURVIVES(HOLDS(peek(start) == 7 && peek(start + 2 * PAGE) == 0 && peek(start + 3 * PAGE) == 7));
    HOLDS(all_bytes_are(start, 4 * PAGE, 7));
    WORKS(madvise(start, 4 * PAGE, MADV_DOFORK));
    SURVIVES(HOLDS(peek(start + PAGE) == 7 && peek(start + 2 * PAGE) == 0));
    WORKS(madvise(start, 4 * PAGE, MADV_KEEPONFORK));
    SURVIVES(HOLDS(all_bytes_are(start, 4 * PAGE, 7)));
    FAILS(madvise(map(1, READ_WRITE, SHARED, -1, 0), PAGE, MADV_WIPEONFORK), EINVAL);
    munmap(start + PAGE, PAGE);
    FAILS(madvise(start, 4 * PAGE, MADV_RANDOM), ENOMEM);
}

static void removing(void)
{
    char *start = map(3, READ_WRITE, SHARED, -1, 0);
    memset(start, 7, 3 * PAGE);
    push_out();
    SURVIVES(WORKS(madvise(start + PAGE, PAGE, MADV_REMOVE)));
    HOLDS(all_bytes_are(start + PAGE, PAGE, 0) && peek(start) == 7 && peek(start + 2 * PAGE) == 7);
    FAILS(madvise(map_anonymous(1), PAGE, MADV_REMOVE), EINVAL);

    int fd = lettered_file("holed", 2 * PAGE);
    unlink("holed");
    FAILS(madvise(map(1, READ_WRITE, MAP_PRIVATE, fd, 0), PAGE, MADV_REMOVE), EACCES);
    char *second = map(1, READ_WRITE, MAP_SHARED_VALIDATE, fd, 1);
    HOLDS(peek(second) == 'b' && madvise(second, PAGE, MADV_REMOVE) == 0);
    HOLDS(byte_at(fd, 0) == 'a' && byte_at(fd, PAGE) == 0 && size_of(fd) == 2 * PAGE);
    poke(second, 'x');
    EQUAL(byte_at(fd, PAGE), 'x');
}

static void populating(void)
{
    char *start = map_anonymous(3);
    WORKS(madvise(start, 3 * PAGE, MADV_WILLNEED));
    EQUAL(resident(start, 3), 0);
    HOLDS(madvise(start + PAGE, PAGE, MADV_POPULATE_WRITE) == 0 && resident(start, 3) == 1);
    mprotect(start, PAGE, PROT_READ);
    FAILS(madvise(start, PAGE, MADV_POPULATE_WRITE), EINVAL);
    WORKS(madvise(start, PAGE, MADV_POPULATE_READ));
    char *past_end = map(2, PROT_READ, MAP_SHARED, lettered_file("short", PAGE), 0);
    unlink("short");
    FAILS(madvise(past_end, 2 * PAGE, MADV_POPULATE_READ), EFAULT);
    FAILS(madvise(start, PAGE, 99), EINVAL);
}

static void locking_later(void)
{
    char *start = map_anonymous(2);
    WORKS(mlock2(start, 2 * PAGE, MLOCK_ONFAULT));
    EQUAL(resident(start, 2), 0);
    poke(start, 1);
    push_out();
    EQUAL(resident(start, 2), 1);
    munmap(start, 2 * PAGE);
    FAILS(mlockall(MCL_ONFAULT), EINVAL);

    WORKS(mlockall(MCL_FUTURE));
    start = map(3, PROT_NONE, PRIVATE, -1, 0);
    WORKS(mprotect(start, 2 * PAGE, READ_WRITE));
    EQUAL(resident(start, 3), 2);
    WORKS(munlockall());
}

static void remapping(void)
{
    char *start = map_anonymous(4);
    poke(start + PAGE, 7);
    mprotect(start, PAGE, PROT_NONE);
    HOLDS(mremap(start, 4 * PAGE, 3 * PAGE, 0) == start);
    DIES(SIGSEGV, peek(start + 3 * PAGE));
    const int keeping = MREMAP_MAYMOVE | MREMAP_DONTUNMAP;
    FAILS(mremap(start + PAGE, PAGE, 2 * PAGE, keeping, NULL), EINVAL);
    char *moved = mremap(start + PAGE, PAGE, PAGE, keeping | MREMAP_FIXED, map_anonymous(1));
    HOLDS(peek(moved) == 7 && peek(start + PAGE) == 0);
}

static void on_files(void)
{
    int fd = lettered_file("advised", PAGE), ends[2];
    unlink("advised");
    WORKS(pipe(ends));
    EQUAL(posix_fadvise(ends[0], 0, 0, POSIX_FADV_NORMAL), ESPIPE);
    EQUAL(posix_fadvise(99, 0, 0, POSIX_FADV_NORMAL), EBADF);
    EQUAL(posix_fadvise(fd, 0, 0, 99), EINVAL);
    EQUAL(posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED), 0);
    EQUAL(byte_at(fd, 0), 'a');
    FAILS(readahead(ends[0], 0, PAGE), EINVAL);
    FAILS(readahead(ends[1], 0, PAGE), EBADF);
}

int main(void)
{
    at_fork();
    removing();
    populating();
    locking_later();
    remapping();
    on_files();
    return failures;
}
