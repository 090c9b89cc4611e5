#include "mm/replacement/replacement.h"

#include "mm/cleaning/cleaning.h"
#include "mm/fetch/fetch.h"
#include "mm/observers/events.h"
#include "mm/observers/replay.h"
#include "mm/replacement/sampling.h"
#include "mm/structures/bits.h"
#include "mm/support/pool.h"
#include "mm/support/settings.h"

static struct list stuck_frames = LIST_INIT(stuck_frames);

bool page_exists(const struct page *page)
{
    uintptr_t offset = (uintptr_t)page - (uintptr_t)&core_map->page;
    return offset < vm_settings.frames * sizeof *core_map && offset % sizeof *core_map == 0;
}

static SLOW_PATH void make_stuck(struct frame *frame)
{
    frame_set_state(frame, FRAME_STUCK);
    list_push_back(&stuck_frames, &frame->link);
}

static inline void enter_pool(struct frame *frame, struct pool *pool)
{
    frame->page.id = (uint32_t)frame->vpage;
    if (!pool_add(pool, &frame->page)) {
        make_stuck(frame);
        return;
    }
    frame->pool = pool;
    frame_set_state(frame, FRAME_ACTIVE);
}

static void leave_pool(struct frame *frame, bool evicted)
{
    pool_remove(frame->pool, &frame->page, evicted);
    frame->pool = NULL;
}

void replacement_admit(struct frame *frame, struct space *space, vaddr_t address)
{
    bool is_private = private_pool_serves(space, address);
    struct pool *pool = space_pool_at(space, address);
    frame->in_private_pool = is_private;
    if (pool->policy->page_used && !is_private)
        sampling_before_page_in(pool, allocation_sampler(space));
    enter_pool(frame, pool);
}

void replacement_admit_for_mapper(struct frame *frame)
{
    struct mapping *mapping = mapping_first(frame->vpage);
    if (mapping)
        replacement_admit(frame, mapping->space, mapping->address);
    else
        replacement_admit(frame, NULL, NO_ADDRESS);
}

static void count_if_wasted(struct frame *frame)
{
    if (frame->prefetched)
        vm_stats.prefetch_wasted++;
    frame->prefetched = false;
}

void replacement_withdraw(struct frame *frame)
{
    count_if_wasted(frame);
    if (frame->state == FRAME_ACTIVE)
        leave_pool(frame, false);
    else if (frame->state == FRAME_STUCK || frame->state == FRAME_POOLED)
        list_remove(&frame->link);
}

static bool is_needed_now(struct frame *frame)
{
    return frame->vpage->holds || progress_needs(frame->vpage);
}

bool replacement_evict(struct frame *frame)
{
    if (is_needed_now(frame))
        return false;

    /* Unmap first: only then can no write come after the look at the dirty bit. */
    bits_unmap_all(frame);
    if (frame->dirty && !cleaning_reserve_block(frame->vpage)) {
        leave_pool(frame, false);
        make_stuck(frame);
        vpage_for_each_mapping(mapping, frame->vpage)
            mapping_install_early(mapping);
        return false;
    }

    if (frame->in_private_pool)
        replay_count_event(frame, REPLAY_EVICTED);
    leave_pool(frame, true);
    count_if_wasted(frame);
    frame->referenced = frame->modified = frame->used = false;
    vm_stats.evictions++;
    event_about_page(EVENT_EVICTION, frame);
    cleaning_send_off(frame);
    return true;
}

/*
 * A policy need not know that some pages cannot be evicted. If it names one, that page leaves the
 * pool while the policy is asked again.
 */
static bool evict_or_spare(struct frame *frame, struct list *spared)
{
    if (replacement_evict(frame))
        return true;
    if (frame->state == FRAME_ACTIVE) {
        leave_pool(frame, false);
        list_push_back(spared, &frame->link);
    }
    return false;
}

static void return_spared(struct list *spared, struct pool *pool)
{
    list_for_each_safe(frame, spared, struct frame, link)
        enter_pool(frame, pool);
}

bool replacement_evict_victim(struct pool *pool)
{
    struct list spared = LIST_INIT(spared);
    bool evicted = false;
    while (!evicted && pool->pages > 0)
        evicted = evict_or_spare(frame_of(pool_victim(pool)), &spared);
    return_spared(&spared, pool);
    return evicted;
}

void replacement_trim(struct pool *pool)
{
    struct list spared = LIST_INIT(spared);
    for (struct page *page; (page = pool_surplus(pool));)
        evict_or_spare(frame_of(page), &spared);
    return_spared(&spared, pool);
}

bool replacement_is_stuck(void)
{
    return frames_in_state[FRAME_STUCK] > 0 && backing_is_full(&swap_area);
}

void replacement_unstick(void)
{
    uint32_t count = MIN(frames_in_state[FRAME_STUCK], swap_area.size - swap_area.used);
    for (; count > 0; count--) {
        struct frame *frame = list_first(&stuck_frames, struct frame, link);
        list_remove(&frame->link);
        replacement_admit_for_mapper(frame);
    }
}

void replacement_move_out(struct pool *pool)
{
    for (uint32_t slot = 0; slot < pool->slot_count; slot++) {
        if (!pool->slots[slot])
            continue;
        struct frame *frame = frame_of(pool->slots[slot]);
        leave_pool(frame, false);
        replacement_admit_for_mapper(frame);
    }
}
