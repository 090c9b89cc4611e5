/* Anonymous memory: mmap, munmap, mprotect, madvise, mincore, msync, and their errors. */
#include "tests/programs/glibc/check.h"

#define TOP_PAGE ((char *)0xfffff000)

/* Pages full of 1, 2, 3 and so on. */
static char *numbered(int pages, int flags)
{
    char *start = map(pages, READ_WRITE, flags, -1, 0);
    for (int i = 0; i < pages; i++)
        memset(start + i * PAGE, i + 1, PAGE);
    return start;
}

static void refusals(void)
{
    char *start = numbered(3, PRIVATE);
    unsigned char vector[3];
    FAILS(mmap(NULL, 0, READ_WRITE, PRIVATE, -1, 0), EINVAL);
    FAILS(mmap(NULL, PAGE, READ_WRITE, MAP_ANONYMOUS, -1, 0), EINVAL);
    FAILS(mmap(NULL, PAGE, READ_WRITE, MAP_PRIVATE, 77, 0), EBADF);
    FAILS(mmap(NULL, -PAGE, PROT_NONE, PRIVATE, -1, 0), ENOMEM);
    FAILS(mmap(start + 1, PAGE, READ_WRITE, PRIVATE | MAP_FIXED, -1, 0), EINVAL);
    FAILS(mmap(TOP_PAGE, 2 * PAGE, READ_WRITE, PRIVATE | MAP_FIXED, -1, 0), ENOMEM);
    FAILS(mmap(start, PAGE, READ_WRITE, PRIVATE | MAP_FIXED_NOREPLACE, -1, 0), EEXIST);
    FAILS(munmap(start + 1, PAGE), EINVAL);
    FAILS(munmap(start, 0), EINVAL);
    FAILS(mprotect(start + 1, PAGE, PROT_READ), EINVAL);
    FAILS(mprotect(start, PAGE, 0x100), EINVAL);
    FAILS(mprotect(TOP_PAGE, PAGE, PROT_READ), ENOMEM);
    FAILS(madvise(start + 1, PAGE, MADV_DONTNEED), EINVAL);
    FAILS(madvise(start, PAGE, 12345), EINVAL);
    FAILS(mincore(start + 1, PAGE, vector), EINVAL);
    FAILS(msync(start + 1, PAGE, MS_SYNC), EINVAL);
    FAILS(msync(start, PAGE, MS_SYNC | MS_ASYNC), EINVAL);
    FAILS(msync(start, PAGE, 64), EINVAL);
    WORKS(mprotect(start, 0, PROT_NONE));
    WORKS(madvise(start, 0, MADV_DONTNEED));
    WORKS(msync(start, 0, MS_SYNC));
    WORKS(msync(start, PAGE, MS_SYNC));
    WORKS(madvise(start, PAGE, MADV_SEQUENTIAL));
    WORKS(madvise(start, PAGE, MADV_WILLNEED));
    EQUAL(peek(start), 1);

    WORKS(munmap(start + PAGE, PAGE));
    FAILS(mprotect(start, 3 * PAGE, READ_WRITE), ENOMEM);
    FAILS(mincore(start, 3 * PAGE, vector), ENOMEM);
    FAILS(msync(start, 3 * PAGE, MS_SYNC), ENOMEM);
    FAILS(madvise(start, 3 * PAGE, MADV_DONTNEED), ENOMEM);
    HOLDS(peek(start) == 0 && peek(start + 2 * PAGE) == 0);
    WORKS(munmap(start, 3 * PAGE));
    WORKS(munmap(start, 3 * PAGE));
}

static void unmapping(void)
{
    char *start = numbered(7, PRIVATE);
    WORKS(munmap(start, 1));
    WORKS(munmap(start + 3 * PAGE, PAGE));
    WORKS(munmap(start + 6 * PAGE, PAGE));
    DIES(SIGSEGV, peek(start + PAGE - 1));
    DIES(SIGSEGV, peek(start + 3 * PAGE));
    DIES(SIGSEGV, peek(start + 6 * PAGE));
    push_out();
    HOLDS(peek(start + 3 * PAGE - 1) == 3 && peek(start + 4 * PAGE) == 5);
    WORKS(munmap(start + 2 * PAGE, 3 * PAGE));
    HOLDS(peek(start + PAGE) == 2 && peek(start + 5 * PAGE) == 6);
    DIES(SIGSEGV, peek(start + 4 * PAGE));

    HOLDS(mmap(start + 3 * PAGE, PAGE, READ_WRITE, PRIVATE, -1, 0) == start + 3 * PAGE);
    HOLDS(mmap(start + PAGE, PAGE, READ_WRITE, PRIVATE, -1, 0) != start + PAGE);
    HOLDS(peek(start + 3 * PAGE) == 0 && peek(start + PAGE) == 2);
}

static void replacing(void)
{
    char *start = numbered(4, PRIVATE);
    push_out();
    HOLDS(mmap(start + PAGE, PAGE + 1, PROT_READ, PRIVATE | MAP_FIXED, -1, 0) == start + PAGE);
    HOLDS(all_bytes_are(start + PAGE, 2 * PAGE, 0));
    HOLDS(peek(start) == 1 && peek(start + 3 * PAGE) == 4);
    DIES(SIGSEGV, poke(start + 2 * PAGE, 1));
    FAILS(mmap(start, PAGE, PROT_READ, MAP_PRIVATE | MAP_FIXED, 77, 0), EBADF);
    EQUAL(peek(start), 1);
}

static void protecting(void)
{
    char *start = numbered(5, PRIVATE);
    WORKS(mprotect(start + PAGE, PAGE, PROT_READ));
    WORKS(mprotect(start + 3 * PAGE, 1, PROT_NONE));
    DIES(SIGSEGV, poke(start + PAGE, 0));
    DIES(SIGSEGV, peek(start + 4 * PAGE - 1));
    SURVIVES(poke(start, 0); peek(start + PAGE); poke(start + 2 * PAGE, 0));
    DIES(SIGSEGV, poke(start, 0); mprotect(start, PAGE, PROT_READ); poke(start, 0));
    push_out();
    WORKS(mprotect(start, 5 * PAGE, READ_WRITE));
    HOLDS(peek(start + PAGE) == 2 && peek(start + 3 * PAGE) == 4);

    /* Write permission given after a fork must not reach the page that both still share. */
    WORKS(mprotect(start, PAGE, PROT_READ));
    SURVIVES(peek(start); mprotect(start, PAGE, READ_WRITE); poke(start, 9));
    EQUAL(peek(start), 1);

    char *code = map(1, PROT_WRITE, PRIVATE, -1, 0);
    const uint8_t instructions[] = {0xb8, 42, 0, 0, 0, 0xc3}; /* mov eax, 42; ret */
    memcpy(code, instructions, sizeof instructions);
    WORKS(mprotect(code, PAGE, PROT_READ | PROT_EXEC));
    push_out();
    EQUAL(((int (*)(void))code)(), 42);

    char *reserved = map(256 * 1024, PROT_NONE, PRIVATE | MAP_NORESERVE, -1, 0);
    WORKS(mprotect(reserved + 700 * MIB, PAGE, READ_WRITE));
    SURVIVES(poke(reserved + 700 * MIB, 1));
    WORKS(munmap(reserved, 1024 * MIB));
}

static void sharing(void)
{
    char *shared = numbered(60, SHARED), *untouched = map(2, READ_WRITE, SHARED, -1, 0);
    SURVIVES(poke(shared, 77); poke(untouched + PAGE, 78); push_out());
    HOLDS(peek(shared) == 77 && peek(untouched + PAGE) == 78 && peek(untouched) == 0);
    SURVIVES(munmap(shared, 30 * PAGE); poke(shared + 30 * PAGE, 79));
    HOLDS(peek(shared + 29 * PAGE) == 30 && peek(shared + 30 * PAGE) == 79);
    WORKS(munmap(shared, 10 * PAGE));
    SURVIVES(SURVIVES(poke(shared + 10 * PAGE, 80)));
    HOLDS(peek(shared + 10 * PAGE) == 80 && peek(shared + 11 * PAGE) == 12);
}

static void discarding(void)
{
    char *private = numbered(3, PRIVATE), *shared = numbered(3, SHARED);
    SURVIVES(madvise(private, PAGE, MADV_DONTNEED); EQUAL(peek(private), 0));
    push_out();
    WORKS(madvise(private + PAGE, 1, MADV_DONTNEED));
    HOLDS(peek(private) == 1 && all_bytes_are(private + PAGE, PAGE, 0));
    EQUAL(peek(private + 2 * PAGE), 3);
    poke(shared, 5);
    WORKS(madvise(shared, 3 * PAGE, MADV_DONTNEED));
    push_out();
    HOLDS(peek(shared) == 5 && peek(shared + PAGE) == 2);
}

static void many_regions(void)
{
    enum {
        PAGES = 600
    };
    char *start = map_anonymous(PAGES);
    int wrong = 0;
    for (int i = 0; i < PAGES; i += 2) {
        poke(start + i * PAGE, (char)i);
        wrong += mprotect(start + i * PAGE, PAGE, PROT_READ) != 0;
    }
    for (int i = 0; i < PAGES; i += 2)
        wrong += peek(start + i * PAGE) != (char)i;
    EQUAL(wrong, 0);
    WORKS(munmap(start, PAGES * PAGE));
}

int main(void)
{
    refusals();
    unmapping();
    replacing();
    protecting();
    sharing();
    discarding();
    many_regions();
    return failures;
}
