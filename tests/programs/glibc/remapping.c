/* mremap and remap_file_pages. */
#include "tests/programs/glibc/check.h"

#define ANYWHERE MREMAP_MAYMOVE
#define THERE    (MREMAP_MAYMOVE | MREMAP_FIXED)

static void growing_and_shrinking(void)
{
    char *start = map_anonymous(40);
    memset(start, 1, 40 * PAGE);
    HOLDS(mremap(start, 40 * PAGE, 20 * PAGE, 0) == start);
    DIES(SIGSEGV, peek(start + 20 * PAGE));
    HOLDS(mremap(start, 20 * PAGE, 30 * PAGE, 0) == start);
    HOLDS(all_bytes_are(start, 20 * PAGE, 1) && all_bytes_are(start + 20 * PAGE, 10 * PAGE, 0));

    FAILS(mremap(start, 20 * PAGE, 25 * PAGE, 0), ENOMEM);
    pid_t child = start_child();
    char *moved = mremap(start, 20 * PAGE, 9 * MIB, ANYWHERE);
    if (child == 0)
        _exit(*(char *)memset(moved, 2, 20 * PAGE) - 2);
    EQUAL(ending_of(child), 0);
    HOLDS(moved != start && all_bytes_are(moved, 20 * PAGE, 1) && peek(moved + 8 * MIB) == 0);
    DIES(SIGSEGV, peek(start + 19 * PAGE));

    mprotect(moved, 9 * MIB, PROT_READ);
    HOLDS(mremap(moved, 9 * MIB, 2 * PAGE, THERE, start + 21 * PAGE) == start + 21 * PAGE);
    HOLDS(!peek(start + 20 * PAGE) && peek(start + 22 * PAGE) && !peek(start + 23 * PAGE));
    DIES(SIGSEGV, poke(start + 21 * PAGE, 1));
    DIES(SIGSEGV, peek(moved + 5 * PAGE));
}

static void refusals(void)
{
    char *start = map_anonymous(4);
    mprotect(start + 2 * PAGE, PAGE, PROT_READ);
    FAILS(mremap(start, 3 * PAGE, 9 * PAGE, ANYWHERE), EFAULT);
    FAILS(mremap(NULL, PAGE, 2 * PAGE, ANYWHERE), EFAULT);
    FAILS(mremap(start + 1, PAGE, PAGE, 0), EINVAL);
    FAILS(mremap(start, PAGE, 0, 0), EINVAL);
    FAILS(mremap(start, 0, PAGE, ANYWHERE), EINVAL);
    FAILS(mremap(start, PAGE, PAGE, MREMAP_FIXED, start + PAGE), EINVAL);
    FAILS(mremap(start, 2 * PAGE, 2 * PAGE, THERE, start + PAGE), EINVAL);
    FAILS(remap_file_pages(start, PAGE, 0, 1, 0), EINVAL);
}

static void objects(void)
{
    int fd = lettered_file("moved", 6 * PAGE);
    unlink("moved");
    char *start = map(3, READ_WRITE, MAP_PRIVATE, fd, 1);
    poke(start + PAGE, 'x');
    char *moved = mremap(start + PAGE, PAGE, 3 * PAGE, ANYWHERE);
    HOLDS(peek(moved) == 'x' && peek(moved + 2 * PAGE) == 'e' && byte_at(fd, 2 * PAGE) == 'c');

    start = map(3, READ_WRITE, MAP_SHARED, fd, 0);
    char *again = mremap(start, 0, 3 * PAGE, ANYWHERE);
    WORKS(remap_file_pages(start, PAGE, 0, 2, 0));
    poke(start, 'y');
    push_out();
    HOLDS(peek(start + PAGE) == 'b' && peek(start + 2 * PAGE) == 'y' &&
          peek(again + 2 * PAGE) == 'y');
    WORKS(remap_file_pages(start, 2 * PAGE, 0, 4, 0));
    HOLDS(peek(start) == 'e' && peek(start + PAGE) == 'f' && peek(again) == 'a');
}

int main(void)
{
    growing_and_shrinking();
    refusals();
    objects();
    return failures;
}
