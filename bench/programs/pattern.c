/*
 * Fills its pages and then writes to them in a pattern. It does as little else as it can, so that
 * its page-ins can be compared with a replay of the same references, which print=1 lists.
 */
#include "user/lib/user.h"

#define SPIN_STEP 250
#define PHASES    6

enum order {
    HOT_COLD,
    SCAN,
    LOOP,
    PHASED
};
static const char *const orders[] = {"hot-cold", "scan", "loop", "phases", NULL};

enum fill {
    UP,
    DOWN,
    ON_USE
};
static const char *const fills[] = {"up", "down", "on-use", NULL};

/* The hot pages are the lowest, so fill=down fills them last. */
struct walk {
    uint32_t pages, hot, refs, spin, order, fill, random, print;
    uint32_t cursor;
    volatile char *memory;
};

static uint32_t next_page(struct walk *walk, uint32_t step)
{
    uint32_t *random = &walk->random, hot = walk->hot, cold = walk->pages - hot;
    switch (walk->order) {
    case HOT_COLD:
        return random_below(random, 10) ? random_below(random, hot)
                                        : hot + random_below(random, cold);
    case SCAN:
        return random_below(random, 4) ? random_below(random, hot) : hot + walk->cursor++ % cold;
    case LOOP:
        return step % walk->pages;
    default: /* the hot pages move up through the others */
        return step * PHASES / walk->refs * cold / (PHASES - 1) + random_below(random, hot);
    }
}

/* The alignment keeps the loop within one page, where QEMU runs it fastest. */
__attribute__((noinline, aligned(512))) static void spin(uint32_t instructions)
{
    SPEND_INSTRUCTIONS(instructions, SPIN_STEP);
}

static void visit(const struct walk *walk, uint32_t page)
{
    if (walk->print) {
        printf("%u:w\n", page);
    } else {
        walk->memory[page * PAGE_SIZE] = 1;
        spin(walk->spin);
    }
}

int main(int argc, char **argv)
{
    struct walk walk = {.pages = 384, .hot = 96, .refs = 4000, .spin = 2000, .random = 1};
    const struct parameter parameters[] = {
        {"pages", &walk.pages, 2, 500000, "pages in all"},
        {"hot", &walk.hot, 1, 500000, "pages that get most of the writes, or those of one phase"},
        {"refs", &walk.refs, 1, 100000000, "writes after the filling"},
        {"spin", &walk.spin, 0, 1000000000, "instructions between two writes"},
        {"order", &walk.order, 0, 0, "which page is next", orders},
        {"fill", &walk.fill, 0, 0, "the order in which the pages are first written", fills},
        {"seed", &walk.random, 0, UINT32_MAX, "for the random choices"},
        {"print", &walk.print, 0, 1, "1 prints the reference string and writes to nothing"},
        {NULL},
    };
    parse_arguments(argv, "Writes to its pages in a pattern.", parameters);
    if (walk.hot >= walk.pages)
        usage_error("hot must be less than pages");
    walk.memory = allocate_pages(walk.pages);

    for (uint32_t i = 0; walk.fill != ON_USE && i < walk.pages; i++)
        visit(&walk, walk.fill == UP ? i : walk.pages - 1 - i);
    for (uint32_t step = 0; step < walk.refs; step++)
        visit(&walk, next_page(&walk, step));
    return 0;
}
