#include "mm/replacement/sampling.h"

#include "mm/structures/bits.h"

#define ENTRIES_PER_MILLISECOND 256
#define ENTRIES_PER_PAGE_IN     8

/* Passes on what the frame's bits say. True if the policy has heard of a use. */
static bool report_use(struct pool *pool, struct frame *frame)
{
    if (!frame->used)
        return false;
    frame->used = false;
    pool_used(pool, &frame->page);
    return true;
}

void sampling_look_at(struct pool *pool, struct page *page)
{
    bits_take_all_accessed(frame_of(page));
    report_use(pool, frame_of(page));
}

/* Moves the hand until it has read so many entries, or has gone once round. */
static void move_hand(struct pool *pool, uint32_t entries)
{
    struct pool_traits *traits = pool_traits(pool);
    for (uint32_t slots = 0, read = 0; slots < pool->slot_count && read < entries; slots++) {
        if (++traits->sampling_hand >= pool->slot_count) {
            traits->sampling_hand = 0;
            traits->has_turned = true;
        }
        struct page *page = pool->slots[traits->sampling_hand];
        uint32_t found = page ? bits_take_all_accessed(frame_of(page)) : 0;
        if (page)
            report_use(pool, frame_of(page));
        read += MAX(found, 1);
    }
}

/* A policy's tick may visit every page, so it too comes only once in each turn of the hand. */
void sampling_tick(struct pool *pool)
{
    struct pool_traits *traits = pool_traits(pool);
    traits->milliseconds++;
    if (pool->policy->page_used || pool->policy->tick)
        move_hand(pool, ENTRIES_PER_MILLISECOND);
    if (pool->policy->tick && !traits->has_turned)
        return;
    pool_tick(pool, traits->milliseconds);
    traits->milliseconds = 0;
    traits->has_turned = false;
}

void sampling_before_page_in(struct pool *pool)
{
    if (!pool->policy->page_used)
        return;
    struct page *newest = pool_traits(pool)->newest;
    if (newest && pool_holds(pool, newest))
        sampling_look_at(pool, newest);
    move_hand(pool, ENTRIES_PER_PAGE_IN);
}

bool sampling_promote(struct frame *frame)
{
    struct pool *pool = frame->pool;
    if (!pool || !pool->policy->page_used || !pool->policy->is_active)
        return false;
    bool was_active = pool->policy->is_active(&frame->page);
    report_use(pool, frame);
    return !was_active && pool->policy->is_active(&frame->page);
}

struct frame *sampling_choose_victim(struct pool *pool)
{
    for (;;) {
        struct frame *victim = frame_of(pool_victim(pool));
        if (!pool->policy->page_used)
            return victim;
        bits_take_all_accessed(victim);
        if (!report_use(pool, victim))
            return victim;
    }
}
