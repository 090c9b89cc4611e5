#include "mm/replay/replay.h"

#include "mm/allocation/pools.h"
#include "mm/calls/memory.h"
#include "mm/placement/placement.h"
#include "mm/replacement/replacement.h"
#include "mm/replacement/sampling.h"
#include "mm/structures/bits.h"
#include "mm/support/heap.h"

struct replay {
    struct replay_log log;
    uint32_t pages;
    uint32_t reserved; /* frames that its pool may fill, which nobody can take from it */
    uint32_t evictions;
};

static uint32_t reserved_frames; /* by all replays */

/* The mapping through which a replay sees the frame, or NULL. A fork can add others. */
static struct mapping *replayed_mapping(struct frame *frame)
{
    vpage_for_each_mapping(mapping, frame->vpage)
        if (pools_in_range(mapping->space, mapping->address))
            return mapping;
    return NULL;
}

static uint32_t number_of(struct page *page)
{
    struct mapping *mapping = replayed_mapping(frame_of(page));
    return mapping ? (mapping->address - mapping->space->share->range_start) / PAGE_SIZE
                   : REPLAY_NONE;
}

/* Gives the replay its region, its pool and its log. */
static bool set_up(struct space *space, const struct policy_spec *spec,
                   const struct replay_setup *setup)
{
    size_t size = setup->pages * PAGE_SIZE;
    vaddr_t start = placement_choose(space, size, PAGE_SIZE);
    struct region region = {.start = start,
                            .end = start + size,
                            .protection = PROT_READ | PROT_WRITE,
                            .kind = REGION_REPLAY};
    uint32_t quota = spec->policy->surplus ? space->replay->reserved : setup->frames;
    struct pool *pool = start ? pool_create(spec, quota, setup->seed) : NULL;
    if (!pool)
        return false;
    pool_traits(pool)->exact = true;
    pool_traits(pool)->limit = quota;
    space->share->range_pool = pool;
    space->share->range_start = region.start;
    space->share->range_end = region.end;
    return replay_log_open(&space->replay->log, pool, setup, number_of) &&
           mmap_add(space, &region) == 0;
}

int replay_start(struct space *space, const struct replay_setup *setup, vaddr_t *start,
                 char why[MESSAGE_SIZE])
{
    replay_end(space);
    struct policy_spec spec;
    if (!policy_spec_parse(setup->spec, &spec, why, MESSAGE_SIZE))
        return -EINVAL;
    if (setup->pages == 0 || setup->pages > REPLAY_MAX_KERNEL_PAGES || setup->frames == 0 ||
        setup->frames > REPLAY_MAX_FRAMES) {
        format(why, MESSAGE_SIZE, "cannot replay %u pages in %u frames", setup->pages,
               setup->frames);
        return -EINVAL;
    }

    /* A variable policy may never need all that it could, so it starts with what there is. */
    uint32_t wanted = MIN(setup->frames, setup->pages);
    uint32_t spare = frames_unpinned() - MIN(MINIMUM_QUOTA + reserved_frames, frames_unpinned());
    if (spare < (spec.policy->surplus ? 1 : wanted)) {
        format(why, MESSAGE_SIZE,
               "the replay needs %u frames, and the system can spare %u; boot with more frames",
               wanted, spare);
        return -ENOMEM;
    }

    space->replay = heap_alloc_zeroed(sizeof *space->replay);
    if (space->replay) {
        space->replay->pages = setup->pages;
        space->replay->reserved = MIN(wanted, spare);
        reserved_frames += space->replay->reserved;
        if (set_up(space, &spec, setup)) {
            *start = space->share->range_start;
            return 0;
        }
    }
    replay_end(space);
    format(why, MESSAGE_SIZE, "the kernel has no memory for a replay of %u pages", setup->pages);
    return -ENOMEM;
}

void replay_end(struct space *space)
{
    struct replay *replay = space->replay;
    if (!replay)
        return;
    space->replay = NULL;
    pools_dissolve(&space->share->range_pool);
    reserved_frames -= replay->reserved;
    replay_log_close(&replay->log);
    heap_free(replay);
}

int replay_step(struct space *space, uint32_t page, uint32_t next_use, uint32_t preset,
                struct replay_step *step)
{
    struct replay *replay = space->replay;
    if (!replay || page >= replay->pages)
        return -EINVAL;
    struct pool *pool = replay->log.pool;
    if (pool->policy->needs_future)
        pool->next_use = next_use;

    struct mapping *mapping = mapping_find(space, space->share->range_start + page * PAGE_SIZE);
    struct frame *frame = mapping ? mapping->vpage->frame : NULL;
    bool resident = frame && frame->pool == pool;
    if (resident && preset) {
        bits_take_all_accessed(frame);
        frame->used = false; /* the policy is told of this use just once */
        replay_log_preset(&replay->log, &frame->page, preset);
    } else {
        if (resident)
            sampling_look_at(pool, &frame->page);
        pool_tick(pool, 1);
    }
    replacement_trim(pool);
    backing_drain_writes(); /* or the next reference could rescue a page that has left */

    replay_log_finish_step(&replay->log);
    *step = replay->log.step;
    if (pool->pages != step->faults - replay->evictions)
        return -EIO;
    bool outgrown = pool->policy->surplus && pool->pages == pool->quota;
    return outgrown && pool->quota < replay->pages ? -ENOMEM : 0;
}

struct replay_log *replay_log_of(struct space *space)
{
    return space->replay ? &space->replay->log : NULL;
}

void replay_count_fault(const struct fault *fault)
{
    if (pools_in_range(fault->space, fault->address) && fault->source != SOURCE_MAPPING)
        fault->space->replay->log.step.faults++;
}

void replay_count_event(struct frame *frame, enum replay_event_kind kind)
{
    struct mapping *mapping = reserved_frames ? replayed_mapping(frame) : NULL;
    struct replay *replay = mapping ? mapping->space->replay : NULL;
    if (!replay || (kind == REPLAY_EVICTED && frame->pool != replay->log.pool))
        return;
    replay->evictions += kind == REPLAY_EVICTED;
    replay_log_event(&replay->log, kind, &frame->page);
}
