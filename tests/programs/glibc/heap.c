/* malloc and its kin, over both of glibc's sources of memory: brk and mmap. */
#include "tests/programs/glibc/check.h"

#include <malloc.h>

static char uninitialised[64 * PAGE + 123];
static char initialised[3 * PAGE] = {1, [3 * PAGE - 1] = 2};

static void program_break(void)
{
    char *old = sbrk(0);
    char *start = old + (-(uintptr_t)old & (PAGE - 1));
    WORKS(brk(start + 3 * PAGE));
    HOLDS(all_bytes_are(start, 3 * PAGE, 0));
    memset(start, 7, 3 * PAGE);
    DIES(SIGSEGV, peek(start + 3 * PAGE));

    WORKS(brk(start + PAGE));
    DIES(SIGSEGV, peek(start + PAGE));
    WORKS(brk(start + 2 * PAGE));
    HOLDS(all_bytes_are(start, PAGE, 7) && all_bytes_are(start + PAGE, PAGE, 0));

    char *wall = start + 8 * PAGE;
    HOLDS(mmap(wall, PAGE, PROT_READ, PRIVATE | MAP_FIXED, -1, 0) == wall);
    FAILS(brk(wall + 2 * PAGE), ENOMEM);
    WORKS(munmap(wall, PAGE));
    HOLDS(syscall(SYS_brk, PAGE) == (long)(start + 2 * PAGE));
    HOLDS(syscall(SYS_brk, -PAGE) == (long)(start + 2 * PAGE));
    WORKS(brk(old));
}

static void many_blocks(void)
{
    enum {
        BLOCKS = 64,
        STEPS = 200
    };
    static char *blocks[BLOCKS];
    static size_t sizes[BLOCKS];
    int damaged = 0;
    srand(1);
    for (int step = 0; step < STEPS; step++) {
        int i = rand() % BLOCKS;
        size_t size = 1 + rand() % (step % 50 ? 6000 : 300000);
        if (rand() % 3) {
            blocks[i] = realloc(blocks[i], size);
            damaged += !all_bytes_are(blocks[i], size < sizes[i] ? size : sizes[i], (char)i);
        } else {
            free(blocks[i]);
            blocks[i] = calloc(size, 1);
            damaged += !all_bytes_are(blocks[i], size, 0);
        }
        memset(blocks[i], i, size);
        sizes[i] = size;
    }
    for (int i = 0; i < BLOCKS; i++) {
        damaged += !all_bytes_are(blocks[i], sizes[i], (char)i);
        free(blocks[i]);
    }
    EQUAL(damaged, 0);
    malloc_trim(0);
}

static void large_blocks(void)
{
    char *growing = NULL;
    size_t kept = 0;
    for (size_t size = 64 * PAGE; size <= MIB; size *= 2) {
        growing = realloc(growing, size);
        HOLDS(all_bytes_are(growing, kept, 'g'));
        memset(growing, 'g', kept = size);
    }
    free(growing);

    /* Far more than frames and swap together: only what is touched needs a home. */
    char *sparse = calloc(512, MIB);
    HOLDS(sparse != NULL);
    poke(sparse + 300 * MIB, 9);
    EQUAL(peek(sparse + 300 * MIB) + peek(sparse + 511 * MIB), 9);
    free(sparse);

    void *aligned = NULL;
    EQUAL(posix_memalign(&aligned, MIB, 100), 0);
    EQUAL((uintptr_t)aligned % MIB, 0);
    free(aligned);
}

int main(void)
{
    HOLDS(all_bytes_are(uninitialised, sizeof uninitialised, 0));
    EQUAL(peek(initialised) + peek(initialised + 3 * PAGE - 1), 3);
    program_break();
    many_blocks();
    large_blocks();
    return failures;
}
