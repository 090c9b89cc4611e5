/*
 * External fragmentation. Regions of random sizes come and go in a small arena, and the kernel
 * chooses their holes by its `placement` option. When a region fits no hole, others are unmapped
 * until it does. The better the placement, the fuller the arena is when that happens.
 */
#include "user/lib/workload.h"

#define MAX_ARENA 16384

struct piece {
    char *start;
    uint32_t pages;
};

static uint32_t arena_pages = 1000, largest = 50, requests = 2000, list, seed = 1;
static struct piece pieces[MAX_ARENA];
static uint32_t piece_count, pages_in_use;

/* Addresses with no pages behind them, or NULL if no hole is large enough. */
static char *reserve(size_t pages)
{
    void *start = mmap(NULL, pages * PAGE_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return mmap_error(start) ? NULL : start;
}

/* An address space is too large to run short of holes, so all the rest of it is taken away. */
static char *make_arena(void)
{
    char *arena = reserve(arena_pages);
    if (!arena)
        fail("cannot map an arena of %u pages", arena_pages);
    for (size_t pages = MAX_PAGES; pages > 0;)
        if (!reserve(pages))
            pages /= 2;
    munmap(arena, arena_pages * PAGE_SIZE);
    return arena;
}

static bool add_piece(uint32_t pages)
{
    char *start = reserve(pages);
    if (!start)
        return false;
    assert(piece_count < MAX_ARENA);
    pieces[piece_count++] = (struct piece){start, pages};
    pages_in_use += pages;
    return true;
}

static void remove_any_piece(uint32_t *random)
{
    if (piece_count == 0)
        fail("cannot map a region although the arena is empty");
    struct piece *piece = &pieces[random_below(random, piece_count)];
    munmap(piece->start, piece->pages * PAGE_SIZE);
    pages_in_use -= piece->pages;
    *piece = pieces[--piece_count];
}

int main(int argc, char **argv)
{
    const struct parameter parameters[] = {
        {"pages", &arena_pages, 1, MAX_ARENA, "pages in the arena"},
        {"largest", &largest, 1, MAX_ARENA, "a region has from 1 to this many pages"},
        {"requests", &requests, 1, UINT32_MAX, "regions to map"},
        {"list", &list, 0, 1, "1 lists the regions that are left at the end"},
        {"seed", &seed, 0, UINT32_MAX, "for the sizes, and for which region goes"},
        {NULL},
    };
    parse_arguments(argv, "Maps and unmaps regions. Try it with each value of placement.",
                    parameters);
    if (largest > arena_pages)
        usage_error("a region of %u pages cannot fit in an arena of %u", largest, arena_pages);

    /* Sizes have a stream of their own, so that every placement gets the same requests. */
    uint32_t size_random = random_next(&seed), refused = 0;
    uint64_t in_use_when_refused = 0;
    char *arena = make_arena();
    for (uint32_t i = 0; i < requests; i++) {
        uint32_t pages = 1 + random_below(&size_random, largest);
        if (add_piece(pages))
            continue;
        refused++;
        in_use_when_refused += pages_in_use;
        do
            remove_any_piece(&seed);
        while (!add_piece(pages));
    }

    for (uint32_t i = 0; list && i < piece_count; i++)
        printf("%u pages at page %zu\n", pieces[i].pages,
               (size_t)(pieces[i].start - arena) / PAGE_SIZE);
    printf("holes: %u of %u requests found no hole", refused, requests);
    if (refused)
        printf(", with a mean of %llu of the %u pages in use", in_use_when_refused / refused,
               arena_pages);
    printf("\n");
    return 0;
}
