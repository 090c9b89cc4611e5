#include "mm/observers/check.h"

#include "arch/x86/timer.h"
#include "lib/bitmap.h"
#include "lib/panic.h"
#include "mm/allocation/pools.h"
#include "mm/calls/pin.h"
#include "mm/huge/huge.h"
#include "mm/load_control/suspension.h"
#include "mm/load_control/working_set.h"
#include "mm/structures/bits.h"
#include "mm/structures/object.h"
#include "mm/support/heap.h"

#define EXPECT(condition, text, ...) ((condition) ? (void)0 : panic("check: " text, __VA_ARGS__))

/* The blocks of one backing store that pages have been found to own. */
struct claims {
    uint32_t count;
    uint32_t *map; /* NULL if there was no memory for it: then only the count is checked */
};

/* What the walk over all pages has found. */
struct tally {
    uint32_t pages, with_frame, wanted;
    struct claims swap, store;
};

static void claim_block(struct tally *tally, const struct vpage *vpage)
{
    const struct backing *backing = vpage_backing(vpage);
    struct claims *claims = vpage->in_file ? &tally->store : &tally->swap;
    uint32_t block = vpage->block;
    EXPECT(block < backing->size && bitmap_get(backing->map, block),
           "page %p owns block %u of the %s, which is free", vpage, block, backing->name);
    claims->count++;
    if (claims->map) {
        EXPECT(!bitmap_get(claims->map, block), "block %u of the %s has two owners", block,
               backing->name);
        bitmap_set(claims->map, block);
    }
}

static void check_vpage(struct tally *tally, struct vpage *vpage)
{
    uint32_t wanted = 0;
    bool parked = false;
    vpage_for_each_mapping(mapping, vpage) {
        EXPECT(mapping->parked || !parked, "page %p has a mapping behind a parked one", vpage);
        parked = mapping->parked;
        EXPECT(mapping->vpage == vpage && mapping_find(mapping->space, mapping->address) == mapping,
               "page %p lists a mapping at 0x%08x that does not lead to it", vpage,
               mapping->address);
        wanted += mapping->in_working_set && mapping->space->working_set->counted;
    }
    EXPECT(wanted == vpage->wanted, "page %p is in %u working sets but counts %u", vpage, wanted,
           vpage->wanted);
    EXPECT(!vpage->frame || vpage->frame->vpage == vpage, "page %p has another page's frame",
           vpage);
    EXPECT(!vpage->stored || vpage->block != NO_BLOCK, "page %p is stored, but in no block", vpage);
    if (vpage->in_file && vpage->frame && list_empty(&file_page_of(vpage)->link))
        EXPECT(!bits_is_dirty(vpage->frame), "page %p of %s is dirty, but fsync would miss it",
               vpage, file_page_of(vpage)->file->label);
    EXPECT(vpage->locked == pin_is_wanted(vpage), "page %p disagrees with its regions' locks",
           vpage);
    EXPECT(frame_is_pinned(vpage->frame) == (vpage->locked && frame_is_resident(vpage->frame)),
           "page %p is %s", vpage,
           vpage->locked ? "locked but not pinned" : "pinned but not locked");
    if (vpage->block != NO_BLOCK)
        claim_block(tally, vpage);
    tally->pages++;
    tally->with_frame += vpage->frame != NULL;
    tally->wanted += wanted > 0;
}

/* Returns whether the mapping's page-table entry is present. */
static bool check_entry(const struct mapping *mapping)
{
    struct space *space = mapping->space;
    vaddr_t address = mapping->address;
    unsigned bits = mmu_bits(space->directory, address);
    if (!(bits & MMU_PRESENT))
        return false;
    EXPECT(!mapping->parked, "pid %d has an entry for 0x%08x, which is parked", space->pid,
           address);
    const struct frame *frame = mapping->vpage->frame;
    EXPECT(frame_is_resident(frame) && mmu_frame(space->directory, address) == frame_address(frame),
           "pid %d maps 0x%08x to a frame that is not its page's", space->pid, address);
    EXPECT(protection_allows(mapping->protection, bits & MMU_WRITABLE ? ACCESS_WRITE : ACCESS_READ),
           "pid %d has more access to 0x%08x than its region allows", space->pid, address);
    EXPECT(!(bits & MMU_WRITABLE) || !mapping_needs_copy(mapping),
           "pid %d can write to 0x%08x, which is copy-on-write", space->pid, address);
    return true;
}

static void check_space(struct tally *tally, struct space *space)
{
    uint32_t size = 0, mappings = 0, present = 0, working_set = 0, locked = 0;
    vaddr_t floor = USER_START;
    for_each_region_in(region, space, 0, USER_END) {
        EXPECT(floor <= region->start && region->start < region->end && region->end <= USER_END,
               "pid %d has a region out of place at 0x%08x", space->pid, region->start);
        vaddr_t hole_start = MAX(floor, MMAP_START), hole_end = MIN(region->start, MMAP_END);
        EXPECT(region->node.weight == MAX(hole_start, hole_end) - hole_start,
               "pid %d has the wrong size for the hole below 0x%08x", space->pid, region->start);
        floor = region->end;
        size += (region->end - region->start) / PAGE_SIZE;
        locked += region->lock == UNLOCKED ? 0 : (region->end - region->start) / PAGE_SIZE;
        space_for_each_mapping(mapping, space, region->start, region->end) {
            EXPECT(mapping->protection == region->protection && mapping->shared == region->shared,
                   "pid %d: the mapping at 0x%08x disagrees with its region", space->pid,
                   mapping->address);
            mappings++;
            present += check_entry(mapping);
            working_set += mapping->in_working_set;
            if (!mapping->vpage->in_object && mapping_first(mapping->vpage) == mapping)
                check_vpage(tally, mapping->vpage);
        }
    }
    EXPECT(size == space->size, "pid %d has %u pages but counts %u", space->pid, size, space->size);
    EXPECT(mappings == space->mapping_count, "pid %d has mappings outside its regions", space->pid);
    EXPECT(locked == space->locked_size, "pid %d has %u locked pages but counts %u", space->pid,
           locked, space->locked_size);
    EXPECT(present == mmu_count_present(space->directory),
           "pid %d has page-table entries that no mapping accounts for", space->pid);
    EXPECT(working_set == space->working_set->pages, "pid %d has a working set of %u but counts %u",
           space->pid, working_set, space->working_set->pages);
}

static bool is_sound(struct frame *frame)
{
    if (frame->vpage && frame->vpage->frame != frame)
        return false;
    switch (frame->state) {
    case FRAME_FREE:
        return !frame->vpage && frame->request.io == IO_NONE;
    case FRAME_READING:
        return frame->vpage && frame->request.io == IO_READ;
    case FRAME_ACTIVE:
        return frame->vpage && frame->request.io != IO_READ &&
               pool_holds(frame->pool, &frame->page);
    case FRAME_STUCK:
    case FRAME_PINNED:
        return frame->vpage && frame->request.io != IO_READ;
    case FRAME_LEAVING:
        return frame->vpage ? frame->request.io == IO_WRITE : frame->request.io != IO_NONE;
    default:
        return frame->vpage && frame->request.io == IO_NONE && !frame->dirty;
    }
}

static void check_core_map(const struct tally *tally)
{
    uint32_t in_state[FRAME_STATES] = {0}, with_page = 0, writing = 0;
    for (uint32_t i = 0; i < vm_settings.frames; i++) {
        struct frame *frame = &core_map[i];
        EXPECT(is_sound(frame), "frame %u is at odds with its state, %u", i, frame->state);
        in_state[frame->state]++;
        with_page += frame->vpage != NULL;
        writing += frame->request.io == IO_WRITE;
    }
    for (unsigned state = 0; state < FRAME_STATES; state++)
        EXPECT(in_state[state] == frames_in_state[state], "%u frames are in state %u, not %u",
               in_state[state], state, frames_in_state[state]);
    EXPECT(with_page == tally->with_frame, "%u frames hold a page, but %u pages have a frame",
           with_page, tally->with_frame);
    EXPECT(writing == writes_pending, "%u writes are pending, not %u", writing, writes_pending);
}

static uint32_t checked_pages(struct pool *pool)
{
    if (!pool)
        return 0;
    pool_check(pool);
    return pool->pages;
}

static void check_pools(void)
{
    uint32_t pages = checked_pages(global_pool);
    list_for_each(space, &all_spaces, struct space, link)
        pages += checked_pages(space->share->pool) + checked_pages(space->share->range_pool);
    EXPECT(pages == frames_in_state[FRAME_ACTIVE], "the pools hold %u pages, but %u are active",
           pages, frames_in_state[FRAME_ACTIVE]);
}

static struct claims no_claims(const struct backing *backing)
{
    return (struct claims){0, heap_alloc_zeroed(BITMAP_WORDS(backing->size) * sizeof(uint32_t))};
}

static void settle_claims(const struct backing *backing, struct claims *claims)
{
    EXPECT(claims->count + backing->bad == backing->used,
           "%u blocks of the %s are in use, but pages own %u", backing->used - backing->bad,
           backing->name, claims->count);
    heap_free(claims->map);
}

static void check_everything(void)
{
    struct tally tally = {.swap = no_claims(&swap_area), .store = no_claims(&file_store)};
    list_for_each(space, &all_spaces, struct space, link)
        check_space(&tally, space);
    list_for_each(object, &all_objects, struct object, link)
        sparse_for_each(vpage, struct vpage, &object->pages, 0, SPARSE_LIMIT)
            check_vpage(&tally, vpage);
    EXPECT(tally.pages == vpage_count, "%u pages exist, but %u can be reached", vpage_count,
           tally.pages);
    EXPECT(tally.wanted == demand, "the demand is %u pages, not %u", tally.wanted, demand);
    settle_claims(&swap_area, &tally.swap);
    settle_claims(&file_store, &tally.store);
    check_pools();
    check_core_map(&tally);
    huge_check();
}

void check_now_and_then(void)
{
    static uint64_t next; /* in time for which the processor has been busy */
    uint64_t start = timer_now() - vm_stats.idle_ns;
    if (start < next)
        return;
    check_everything();
    uint64_t end = timer_now() - vm_stats.idle_ns;
    next = end + 2 * (end - start);
}

void check_suspensions(uint64_t time)
{
    uint32_t unlisted = 0;
    list_for_each(space, &all_spaces, struct space, link) {
        EXPECT(!space->suspended || time < space->load->deadline,
               "pid %d has been suspended for %llu ms, which is beyond its bound", space->pid,
               (time - space->load->since) / NS_PER_MS);
        EXPECT(space->suspended + space->resting + space->working_set->counted == 1,
               "pid %d must be one of suspended, resting and counted in the demand", space->pid);
        unlisted += space->suspended;
    }
    for_each_load(load, &queue) {
        EXPECT(load->space->suspended, "pid %d is in the queue, but runs", load->space->pid);
        unlisted--;
    }
    EXPECT(unlisted == 0, "%u suspended processes are not in the queue", unlisted);
}

void check_nothing_is_left(void)
{
    check_everything();
    EXPECT(vpage_count == 0, "%u pages outlived every process and file", vpage_count);
    EXPECT(list_empty(&all_objects), "%s outlived every process and file",
           list_first(&all_objects, struct object, link)->label);
}
