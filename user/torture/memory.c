/* Steps that use memory and change the address space. */
#include "user/torture/torture.h"

#define ANONYMOUS  (MAP_PRIVATE | MAP_ANONYMOUS)
#define HEAP_PAGES 8

/* Half of all references go to a few pages, so that policies have something to tell apart. */
static uint32_t choose_with_locality(void)
{
    static uint32_t hot;
    if (choose(64) == 0)
        hot = choose(settings.pages);
    return (hot + choose(choose(2) ? 4 : settings.pages)) % settings.pages;
}

void step_read(void)
{
    check_page(choose_with_locality());
}

void step_write(void)
{
    uint32_t page = choose_with_locality();
    if (choose(4) == 0)
        check_page(page);
    write_page(page);
}

/* A run of neighbours sets off prefetching, and leaves writes in flight for the next step. */
void step_sweep(void)
{
    struct range range = choose_range();
    void (*touch)(uint32_t) = choose(3) ? write_page : check_page;
    for (uint32_t i = 0; i < range.count; i++)
        touch(range.first + i);
}

static bool starts_own_pair(const struct page *page)
{
    return page + 1 < arena + settings.pages && is_own_writable(page) && is_own_writable(page + 1);
}

/* One instruction that needs two pages to read, two to write and its own. */
void step_straddle(void)
{
    uint32_t from, to;
    if (!choose_page(starts_own_pair, &from) || !choose_page(starts_own_pair, &to) || from == to)
        return;
    char *source = (char *)address_of(from + 1), *target = (char *)address_of(to + 1);
    memcpy(target - 2, source - 2, 4);
    memcpy(target - LANE_SIZE, source - LANE_SIZE, LANE_SIZE - 2);
    memcpy(target + 2, source + 2, LANE_SIZE - 2);
    arena[to].stamps[LANES - 1] = arena[from].stamps[LANES - 1];
    arena[to + 1].stamps[0] = arena[from + 1].stamps[0];
}

static int choose_protection(void)
{
    return choose(4) ? READ_WRITE : choose(3) ? PROT_READ : PROT_NONE;
}

void map_range(struct range range)
{
    struct page page = {PRIVATE_MEMORY, choose_protection(), .own = true};
    int flags = ANONYMOUS | (choose(8) ? 0 : MAP_POPULATE);
    uint32_t kind = choose(6), offset = 0;
    if (kind < 2 && range.count <= FILE_PAGES) {
        offset = choose(FILE_PAGES - range.count + 1);
        page = (struct page){kind ? SHARED : PRIVATE_FILE, page.protection, .shared = offset};
        flags = kind ? MAP_SHARED : MAP_PRIVATE;
    } else if (kind == 2) {
        uint32_t shared = __sync_fetch_and_add(&board->shared_pages_used, range.count);
        if (shared + range.count <= SHARED_PAGES) {
            page = (struct page){SHARED, page.protection, .shared = shared};
            flags = MAP_SHARED | MAP_ANONYMOUS;
        }
    }
    must("mmap", (long)mmap(address_of(range.first), range.count * PAGE_SIZE, page.protection,
                            flags | MAP_FIXED, FILE_FD, offset * PAGE_SIZE));
    for (uint32_t i = 0; i < range.count; i++, page.shared++)
        arena[range.first + i] = page;
}

void step_map(void)
{
    map_range(choose_range());
}

void step_unmap(void)
{
    struct range range = choose_range();
    range.count = 1 + range.count / 4;
    must("munmap", munmap(address_of(range.first), range.count * PAGE_SIZE));
    memset(&arena[range.first], 0, range.count * sizeof(struct page));
}

/* Stops short of the first hole, so it may be empty. */
static struct range choose_mapped_range(void)
{
    struct range range = choose_range();
    for (uint32_t i = 0; i < range.count; i++)
        if (arena[range.first + i].kind == UNMAPPED)
            range.count = i;
    return range;
}

void step_protect(void)
{
    struct range range = choose_mapped_range();
    int protection = choose_protection();
    must("mprotect", mprotect(address_of(range.first), range.count * PAGE_SIZE, protection));
    for (uint32_t i = 0; i < range.count; i++)
        arena[range.first + i].protection = protection;
}

void step_discard(void)
{
    struct range range = choose_mapped_range();
    must("madvise",
         syscall(SYS_MADVISE, address_of(range.first), range.count * PAGE_SIZE, MADV_DONTNEED));
    for (struct page *page = &arena[range.first]; range.count--; page++) {
        page->own = page->kind == PRIVATE_MEMORY;
        memset(page->stamps, 0, sizeof page->stamps);
    }
}

void step_sync(void)
{
    static uint8_t residency[MAX_PAGES];
    struct range range = choose_mapped_range();
    uint32_t *start = address_of(range.first), size = range.count * PAGE_SIZE;
    must("msync", syscall(SYS_MSYNC, start, size, choose(2) ? MS_SYNC : MS_ASYNC));
    must("mincore", syscall(SYS_MINCORE, start, size, residency));
}

void step_heap(void)
{
    static uint32_t start, pages, stamp;
    if (!start)
        start = ROUND_UP((uint32_t)syscall(SYS_BRK, 0), PAGE_SIZE);
    uint32_t wanted = choose(HEAP_PAGES + 1), end = start + wanted * PAGE_SIZE;
    must("brk", (uint32_t)syscall(SYS_BRK, end) == end ? 0 : -ENOMEM);
    uint32_t kept = MIN(pages, wanted);
    check_pages((void *)start, kept, stamp);
    check_pages((void *)(start + kept * PAGE_SIZE), wanted - kept, 0);
    pages = wanted;
    stamp = new_stamp();
    fill_pages((void *)start, pages, stamp);
}

static void use_other_pages(void)
{
    for (uint32_t left = choose(12); left; left--)
        step_write();
}

void step_stack(void)
{
    uint32_t words[2 * LANES * LANE_WORDS], stamp = new_stamp();
    fill_pages(words, 2, stamp);
    use_other_pages();
    check_pages(words, 2, stamp);
}

/* Regions that the kernel places, in the holes that earlier ones left. */
void step_roam(void)
{
    static struct {
        void *start;
        uint32_t pages, stamp;
    } blocks[4];
    uint32_t i = choose(COUNT_OF(blocks));
    if (blocks[i].start) {
        check_pages(blocks[i].start, 1, blocks[i].stamp);
        must("munmap", munmap(blocks[i].start, blocks[i].pages * PAGE_SIZE));
    }
    blocks[i].pages = 1 + choose(1500);
    blocks[i].stamp = new_stamp();
    blocks[i].start = mmap(NULL, blocks[i].pages * PAGE_SIZE, READ_WRITE, ANONYMOUS, -1, 0);
    must("mmap", (long)blocks[i].start);
    check_pages(blocks[i].start, 1, 0);
    fill_pages(blocks[i].start, 1, blocks[i].stamp);
}

void step_huge(void)
{
    char *huge = mmap(NULL, HUGE_PAGE_SIZE, READ_WRITE, ANONYMOUS | MAP_HUGETLB, -1, 0);
    if (mmap_error(huge)) /* none was set aside, or others have them all */
        return;
    char *part = huge + choose(4) * MIB;
    uint32_t stamp = new_stamp();
    check_pages(part, 1, 0);
    fill_pages(part, 1, stamp);
    use_other_pages();
    check_pages(part, 1, stamp);
    must("munmap", munmap(huge, HUGE_PAGE_SIZE));
}
