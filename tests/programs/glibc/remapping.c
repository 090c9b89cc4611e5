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

/* Growth in place goes on from the file's next page, and MREMAP_MAYMOVE moves only if it must. */
static void growing_a_file(void)
{
    int fd = lettered_file("grown", 5 * PAGE);
    unlink("grown");
    char *start = map(4, PROT_READ, MAP_SHARED, fd, 1);
    munmap(start + 2 * PAGE, 2 * PAGE);
    HOLDS(mremap(start + PAGE, PAGE, 2 * PAGE, 0) == start + PAGE && peek(start + 2 * PAGE) == 'd');
    HOLDS(mremap(start, 3 * PAGE, 3 * PAGE + 1, ANYWHERE) == start);
    HOLDS(peek(start) == 'b' && peek(start + 3 * PAGE) == 'e');
    HOLDS(mremap(start, PAGE - 1, PAGE, 0) == start && peek(start + PAGE) == 'c');

    FAILS(remap_file_pages(start, PAGE, PROT_READ, 0, 0), EINVAL);
    FAILS(remap_file_pages(start, PAGE - 1, 0, 0, 0), EINVAL);
    mprotect(start + PAGE, PAGE, PROT_NONE);
    FAILS(remap_file_pages(start, 2 * PAGE, 0, 0, 0), EINVAL);
    HOLDS(remap_file_pages(start + 9, PAGE + 9, 0, 4, 0) == 0 && peek(start) == 'e');
}

/* The old and the new place may touch. */
static void moving_next_door(void)
{
    char *start = map_anonymous(2);
    poke(start, 7);
    HOLDS(mremap(start, PAGE, PAGE, THERE, start + PAGE) == start + PAGE);
    HOLDS(mremap(start + PAGE, PAGE, PAGE, THERE, start) == start && peek(start) == 7);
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
    growing_a_file();
    moving_next_door();
    return failures;
}
