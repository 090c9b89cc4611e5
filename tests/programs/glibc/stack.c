/* The stack grows on demand to 8 MiB, and no further. */
#include "tests/programs/glibc/check.h"

#include <alloca.h>

enum {
    FRAME = 16 * 1024
};

/* Gives the number of levels whose frame was intact on the way back. */
static int descend(int levels)
{
    char frame[FRAME];
    if (levels == 0)
        return 0;
    poke(frame, (char)levels);
    int below = descend(levels - 1);
    return below + (peek(frame) == (char)levels);
}

/* Touches only the far end of one large frame. */
__attribute__((noinline)) static void leap(size_t size)
{
    poke(alloca(size), 1);
}

/* The kernel is the first to touch this part of the stack. */
__attribute__((noinline)) static int read_into_new_stack(int fd)
{
    char *buffer = alloca(MIB);
    return pread(fd, buffer + MIB / 2, 1, 0) == 1 ? buffer[MIB / 2] : EOF;
}

int main(void)
{
    struct rlimit limit;
    WORKS(getrlimit(RLIMIT_STACK, &limit));
    EQUAL(limit.rlim_cur, 8 * MIB);
    SURVIVES(leap(7 * MIB));
    DIES(SIGSEGV, leap(8 * MIB + PAGE));
    DIES(SIGSEGV, descend(8 * MIB / FRAME));
    EQUAL(read_into_new_stack(lettered_file("file", 1)), 'a');
    EQUAL(descend(7 * MIB / FRAME), 7 * MIB / FRAME);
    return failures;
}
