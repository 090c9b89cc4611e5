/* Writing pages and checking them against the record. */
#include "user/torture/torture.h"

/* Clear of the heap and of where mmap places things. It spans two page tables. */
#define ARENA_START (0x30000000 - 16 * PAGE_SIZE)

struct page arena[MAX_PAGES];
uint32_t random_state;

uint32_t choose(uint32_t limit)
{
    return random_below(&random_state, limit);
}

/* Never 0, which stands for a lane of zeros. */
uint32_t new_stamp(void)
{
    return random_next(&random_state) | 1;
}

uint32_t *address_of(uint32_t page)
{
    return (uint32_t *)(ARENA_START + page * PAGE_SIZE);
}

struct range choose_range(void)
{
    uint32_t first = choose(settings.pages);
    return (struct range){first, 1 + choose(MIN(settings.pages - first, settings.pages / 4))};
}

bool choose_page(bool (*suits)(const struct page *), uint32_t *page)
{
    for (int tries = 0; tries < 8; tries++) {
        *page = choose(settings.pages);
        if (suits(&arena[*page]))
            return true;
    }
    return false;
}

bool is_readable(const struct page *page)
{
    return page->protection & PROT_READ;
}

bool is_not_writable(const struct page *page)
{
    return !(page->protection & PROT_WRITE);
}

bool is_own_readable(const struct page *page)
{
    return page->own && is_readable(page);
}

bool is_own_writable(const struct page *page)
{
    return page->own && page->protection & PROT_WRITE;
}

/* The words of a lane are 1, 2, 3 and so on times its stamp. */
void fill_lane(uint32_t *words, uint32_t stamp)
{
#pragma GCC unroll 16
    for (uint32_t i = 0; i < LANE_WORDS; i++)
        words[i] = (i + 1) * stamp;
}

static bool lane_holds(const uint32_t *words, uint32_t stamp)
{
    uint32_t differences = 0;
#pragma GCC unroll 16
    for (uint32_t i = 0; i < LANE_WORDS; i++)
        differences |= words[i] ^ (i + 1) * stamp;
    return differences == 0;
}

/* The first word with a byte that comes from neither stamp, or LANE_WORDS. */
static uint32_t first_stray(const uint32_t *words, uint32_t old, uint32_t new)
{
    for (uint32_t i = 0; i < LANE_WORDS; i++) {
        uint32_t word = words[i];
        for (uint32_t byte = 0xff; byte; byte <<= 8)
            if ((word ^ (i + 1) * old) & byte && (word ^ (i + 1) * new) & byte)
                return i;
    }
    return LANE_WORDS;
}

static _Noreturn void corrupt(const char *kind, const uint32_t *words, uint32_t i, uint32_t stamp)
{
    wrong("the %s word at %p is %08x, not %08x", kind, &words[i], words[i], (i + 1) * stamp);
}

void check_lane(const uint32_t *words, uint32_t stamp)
{
    if (!lane_holds(words, stamp))
        corrupt("private", words, first_stray(words, stamp, stamp) % LANE_WORDS, stamp);
}

/* Each lane gets a multiple of the stamp, so that a stamp of 0 is still all zeros. */
void fill_pages(void *start, uint32_t count, uint32_t stamp)
{
    for (uint32_t lane = 0; lane < count * LANES; lane++)
        fill_lane((uint32_t *)start + lane * LANE_WORDS, (2 * lane + 1) * stamp);
}

void check_pages(const void *start, uint32_t count, uint32_t stamp)
{
    for (uint32_t lane = 0; lane < count * LANES; lane++)
        check_lane((const uint32_t *)start + lane * LANE_WORDS, (2 * lane + 1) * stamp);
}

static struct shared_lane read_lane(uint32_t shared, uint32_t lane)
{
    volatile struct shared_lane *now = &board->pages[shared].lanes[lane];
    struct shared_lane copy;
    copy.writes = now->writes;
    copy.old = now->old;
    copy.new = now->new;
    __sync_synchronize();
    return copy;
}

/* Reads in the opposite order to read_lane, so that no write can slip between the two. */
static bool unchanged_since(uint32_t shared, uint32_t lane, struct shared_lane before)
{
    volatile struct shared_lane *now = &board->pages[shared].lanes[lane];
    __sync_synchronize();
    return now->new == before.new && now->old == before.old && now->writes == before.writes;
}

struct shared_page snapshot(uint32_t shared)
{
    struct shared_page copy;
    for (uint32_t lane = 0; lane < LANES; lane++)
        copy.lanes[lane] = read_lane(shared, lane);
    return copy;
}

static void check_shared_lane(const uint32_t *words, uint32_t shared, uint32_t lane)
{
    for (;;) {
        struct shared_lane record = read_lane(shared, lane);
        if (lane_holds(words, record.new))
            return;
        uint32_t stray = first_stray(words, record.old, record.new);
        if (stray == LANE_WORDS)
            return;
        if (unchanged_since(shared, lane, record))
            corrupt(shared < FILE_PAGES ? "file's" : "shared", words, stray, record.new);
    }
}

void check_page(uint32_t page)
{
    const struct page *record = &arena[page];
    if (!is_readable(record))
        return;
    for (uint32_t lane = 0; lane < LANES; lane++) {
        const uint32_t *words = address_of(page) + lane * LANE_WORDS;
        if (record->own)
            check_lane(words, record->stamps[lane]);
        else
            check_shared_lane(words, record->shared, lane);
    }
    __sync_fetch_and_add(&board->pages_checked, 1);
}

uint32_t begin_shared_write(uint32_t shared, uint32_t stamp)
{
    volatile struct shared_lane *lane = &board->pages[shared].lanes[seat];
    lane->writes++;
    if (lane->old == lane->new) /* otherwise finish the write of the seat's last holder */
        lane->new = stamp;
    __sync_synchronize();
    return lane->new;
}

void end_shared_write(uint32_t shared)
{
    volatile struct shared_lane *lane = &board->pages[shared].lanes[seat];
    __sync_synchronize();
    lane->old = lane->new;
}

static void write_own_lane(uint32_t page, uint32_t lane)
{
    arena[page].stamps[lane] = new_stamp();
    fill_lane(address_of(page) + lane * LANE_WORDS, arena[page].stamps[lane]);
}

void adopt_copy(uint32_t page, uint32_t shared, const struct shared_page *before)
{
    arena[page].own = true;
    for (uint32_t lane = 0; lane < LANES; lane++) {
        struct shared_lane record = before->lanes[lane];
        if (record.old == record.new &&unchanged_since(shared, lane, record))
            arena[page].stamps[lane] = record.new;
        else
            write_own_lane(page, lane); /* no one can say what was copied */
    }
}

void write_page(uint32_t page)
{
    struct page *record = &arena[page];
    if (!(record->protection & PROT_WRITE))
        return;
    if (record->kind == SHARED) {
        uint32_t stamp = begin_shared_write(record->shared, new_stamp());
        fill_lane(address_of(page) + seat * LANE_WORDS, stamp);
        end_shared_write(record->shared);
    } else if (record->own) {
        write_own_lane(page, choose(LANES));
    } else {
        struct shared_page before = snapshot(record->shared);
        *(volatile uint32_t *)address_of(page) = 0; /* the kernel copies the file's page */
        adopt_copy(page, record->shared, &before);
        write_own_lane(page, 0);
    }
}
