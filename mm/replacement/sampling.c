#include "mm/replacement/sampling.h"

#include "mm/replacement/replacement.h"
#include "mm/structures/bits.h"

#define PAGES_PER_MILLISECOND 256
#define SAMPLES_PER_TURNOVER  8

void sampling_look_at(struct pool *pool, struct page *page)
{
    struct frame *frame = frame_of(page);
    bits_take_all_accessed(frame);
    if (frame->used) {
        frame->used = false;
        pool_used(pool, page);
    }
}

static void sample(struct pool *pool)
{
    pool_traits(pool)->page_ins = 0;
    pool_for_each(page, pool)
        sampling_look_at(pool, page);
}

void sampling_tick(struct pool *pool)
{
    struct pool_traits *traits = pool_traits(pool);
    if (++traits->milliseconds <= pool->slot_count / PAGES_PER_MILLISECOND)
        return;
    if (pool->policy->page_used)
        sample(pool);
    pool_tick(pool, traits->milliseconds);
    traits->milliseconds = 0;
    replacement_trim(pool);
}

void sampling_before_page_in(struct pool *pool)
{
    struct pool_traits *traits = pool_traits(pool);
    if (pool->policy->page_used && !traits->exact &&
        ++traits->page_ins > pool->slot_count / SAMPLES_PER_TURNOVER)
        sample(pool);
}
