/* Mapped files, shared and private, and how they agree with read, write and truncate. */
#include "tests/programs/glibc/check.h"

static void permissions(void)
{
    int fd = lettered_file("file", 2 * PAGE);
    int reader = open("file", O_RDONLY), writer = open("file", O_WRONLY);
    FAILS(mmap(NULL, PAGE, READ_WRITE, MAP_SHARED, reader, 0), EACCES);
    FAILS(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, writer, 0), EACCES);
    FAILS(mmap(NULL, PAGE, PROT_WRITE, MAP_SHARED, writer, 0), EACCES);
    FAILS(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, fd, 100), EINVAL);
    FAILS(mmap(NULL, PAGE, READ_WRITE, MAP_SHARED | MAP_HUGETLB, fd, 0), EINVAL);

    char *shared = map(2, PROT_READ, MAP_SHARED, reader, 0);
    char *private = map(2, PROT_READ, MAP_PRIVATE, reader, 0);
    DIES(SIGSEGV, poke(shared, 0));
    FAILS(mprotect(shared + PAGE, PAGE, READ_WRITE), EACCES);
    EQUAL(peek(private), 'a');
    WORKS(mprotect(private, PAGE, READ_WRITE));
    poke(private, 'P');
    HOLDS(peek(shared) == 'a' && byte_at(fd, 0) == 'a');
}

static void same_bytes(void)
{
    int fd = lettered_file("same", 6 * PAGE);
    char *whole = map(6, READ_WRITE, MAP_SHARED, fd, 0);
    char *part = map(2, READ_WRITE, MAP_SHARED, open("same", O_RDWR), 3);
    HOLDS(peek(part) == 'd' && peek(part + PAGE) == 'e');
    poke(part + 1, 'M');
    HOLDS(peek(whole + 3 * PAGE + 1) == 'M' && byte_at(fd, 3 * PAGE + 1) == 'M');
    EQUAL(pwrite(fd, "WW", 2, 4 * PAGE - 1), 2);
    HOLDS(peek(part + PAGE - 1) == 'W' && peek(part + PAGE) == 'W');
    SURVIVES(poke(whole, 'C'));
    push_out();
    HOLDS(byte_at(fd, 0) == 'C' && peek(part + 1) == 'M' && peek(whole + 4 * PAGE) == 'W');

    /* A write after the page was cleaned must make it dirty again. */
    poke(whole + 1, '1');
    WORKS(msync(whole, 6 * PAGE, MS_SYNC));
    poke(whole + 1, '2');
    WORKS(msync(whole + PAGE, PAGE, MS_ASYNC | MS_INVALIDATE));
    push_out();
    EQUAL(byte_at(fd, 1), '2');

    EQUAL(pread(fd, whole + 5 * PAGE, PAGE, PAGE), PAGE);
    EQUAL(pwrite(fd, whole + 2 * PAGE, 10, 2 * PAGE + 100), 10);
    push_out();
    EQUAL(byte_at(fd, 5 * PAGE), 'b');

    poke(whole + 2, 'D');
    WORKS(madvise(whole, PAGE, MADV_DONTNEED));
    poke(whole + 2 * PAGE, 'U');
    WORKS(munmap(whole + PAGE, 2 * PAGE));
    push_out();
    HOLDS(peek(whole + 2) == 'D' && byte_at(fd, 2 * PAGE) == 'U');
    EQUAL(peek(whole + 3 * PAGE), 'd');
}

static void private_copies(void)
{
    int fd = lettered_file("private", 4 * PAGE);
    char *start = map(3, READ_WRITE, MAP_PRIVATE, fd, 1);
    poke(start, 'P');
    EQUAL(peek(start + PAGE), 'c');
    HOLDS(pwrite(fd, "W", 1, PAGE + 1) == 1 && pwrite(fd, "W", 1, 2 * PAGE + 1) == 1);
    HOLDS(peek(start + 1) == 'b' && peek(start + PAGE + 1) == 'W');
    WORKS(msync(start, 3 * PAGE, MS_SYNC));
    SURVIVES(EQUAL(peek(start), 'P'); poke(start, 'C'); poke(start + PAGE, 'C'));
    push_out();
    HOLDS(peek(start) == 'P' && peek(start + PAGE) == 'c' && byte_at(fd, PAGE) == 'b');
    WORKS(madvise(start, PAGE, MADV_DONTNEED));
    HOLDS(peek(start) == 'b' && peek(start + 1) == 'W');

    HOLDS(mmap(start + PAGE, PAGE, PROT_READ, MAP_SHARED | MAP_FIXED, fd, 0) == start + PAGE);
    HOLDS(peek(start) == 'b' && peek(start + PAGE) == 'a' && peek(start + 2 * PAGE) == 'd');
}

static void end_of_file(void)
{
    int fd = lettered_file("short", PAGE + 10);
    char *shared = map(4, READ_WRITE, MAP_SHARED, fd, 0);
    char *private = map(4, READ_WRITE, MAP_PRIVATE, fd, 0);
    HOLDS(all_bytes_are(shared + PAGE + 10, PAGE - 10, 0));
    DIES(SIGBUS, peek(shared + 2 * PAGE));
    DIES(SIGBUS, poke(private + 2 * PAGE, 1));
    FAILS(pread(fd, shared + 2 * PAGE, 1, 0), EFAULT);
    DIES(SIGBUS, peek(map(1, PROT_READ, MAP_SHARED, fd, 100000)));

    poke(shared + PAGE + 20, 'X');
    WORKS(msync(shared, 2 * PAGE, MS_SYNC));
    EQUAL(size_of(fd), PAGE + 10);
    WORKS(ftruncate(fd, 4 * PAGE));
    HOLDS(peek(shared + 3 * PAGE) == 0 && byte_at(fd, PAGE + 20) == 0);

    poke(shared + 3 * PAGE, 'S');
    EQUAL(peek(private + 2 * PAGE), 0);
    WORKS(ftruncate(fd, 5));
    HOLDS(peek(shared + 4) == 'a' && all_bytes_are(shared + 5, PAGE - 5, 0));
    DIES(SIGBUS, peek(shared + 3 * PAGE));
    DIES(SIGBUS, peek(private + 2 * PAGE));
    WORKS(ftruncate(fd, 4 * PAGE));
    HOLDS(peek(shared + 3 * PAGE) == 0 && peek(shared + PAGE) == 0);
}

static void outliving(void)
{
    enum {
        PAGES = 70
    };
    int fd = lettered_file("gone", PAGES * PAGE);
    char *start = map(PAGES, READ_WRITE, MAP_SHARED, fd, 0);
    WORKS(close(fd));
    WORKS(unlink("gone"));
    for (int i = 0; i < PAGES; i += 2)
        poke(start + i * PAGE, (char)i);
    close(lettered_file("gone", PAGE));
    push_out();
    int right = 0;
    for (int i = 0; i < PAGES; i++)
        right += peek(start + i * PAGE) == (i % 2 ? 'a' + i % 26 : i);
    EQUAL(right, PAGES);

    fd = open("gone", O_RDWR);
    DIES(SIGKILL, poke(map(1, READ_WRITE, MAP_SHARED, fd, 0), 'K'); raise(SIGKILL));
    push_out();
    EQUAL(byte_at(fd, 0), 'K');
}

int main(void)
{
    permissions();
    same_bytes();
    private_copies();
    end_of_file();
    outliving();
    return failures;
}
