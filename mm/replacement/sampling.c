#include "mm/replacement/sampling.h"

#include "mm/replacement/replacement.h"
#include "mm/structures/bits.h"
#include "mm/support/pool.h"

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

static void sample(struct pool *pool, struct sampler *sampler)
{
    sampler->page_ins = 0;
    for (uint32_t slot = 0; slot < pool->slot_count; slot++)
        if (pool->slots[slot])
            sampling_look_at(pool, pool->slots[slot]);
}

void sampling_tick(struct pool *pool, struct sampler *sampler)
{
    if (++sampler->milliseconds <= pool->slot_count / PAGES_PER_MILLISECOND)
        return;
    if (pool->policy->page_used)
        sample(pool, sampler);
    pool_tick(pool, sampler->milliseconds);
    sampler->milliseconds = 0;
    replacement_trim(pool);
}

void sampling_before_page_in(struct pool *pool, struct sampler *sampler)
{
    if (++sampler->page_ins > pool->slot_count / SAMPLES_PER_TURNOVER)
        sample(pool, sampler);
}
