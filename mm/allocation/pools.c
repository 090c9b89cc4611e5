#include "mm/allocation/pools.h"

#include "lib/string.h"
#include "mm/allocation/donor.h"
#include "mm/structures/mapping.h"

struct pool *global_pool;
bool pools_are_per_process;

static void create_own_pool(struct space *space)
{
    bool limited = vm_settings.scope == SCOPE_LOCAL;
    uint32_t quota = limited ? quota_of(space) : quota_total();
    space->share->pool = pool_create(&vm_settings.policy, quota, vm_settings.seed);
    if (space->share->pool)
        pool_traits(space->share->pool)->limited = limited;
}

/*
 * If there is no memory to make the space's pool, the global pool stands in. This is kept out of
 * line so that pools_find, which every fault calls, stays small.
 */
static __attribute__((noinline)) struct pool *own_pool(struct space *space)
{
    struct share *share = space->share;
    if (!share->pool)
        create_own_pool(space);
    if (!share->pool)
        return global_pool;
    quota_of(space); /* brings the pool's quota up to date */
    donor_note_busy(share->pool);
    return share->pool;
}

bool pools_in_range(const struct space *space, vaddr_t address)
{
    const struct share *share = space->share;
    return share->range_pool && address >= share->range_start && address < share->range_end;
}

struct pool *pools_find(struct space *space, vaddr_t address)
{
    if (pools_in_range(space, address))
        return space->share->range_pool;
    return pools_are_per_process ? own_pool(space) : global_pool;
}

void pools_admit(struct frame *frame)
{
    struct mapping *mapping = mapping_first(frame->vpage);
    frame_join_pool(frame, mapping ? pools_find(mapping->space, mapping->address) : global_pool);
}

void pools_dissolve(struct pool **owner)
{
    struct pool *pool = *owner;
    if (!pool)
        return;
    *owner = NULL;
    for (uint32_t slot = 0; slot < pool->slot_count; slot++) {
        if (pool->slots[slot]) {
            struct frame *frame = frame_of(pool->slots[slot]);
            frame_leave_pool(frame, false);
            pools_admit(frame);
        }
    }
    pool_destroy(pool);
}

bool pools_apply_settings(void)
{
    static struct policy_spec policy;
    static uint32_t scope;
    space_changed();
    bool per_process = vm_settings.scope == SCOPE_LOCAL || vm_settings.policy.policy->surplus ||
                       vm_settings.allocation == ALLOCATION_PRIORITY;
    if (global_pool && scope == vm_settings.scope && per_process == pools_are_per_process &&
        !memcmp(&policy, &vm_settings.policy, sizeof policy)) {
        global_pool->quota = quota_total();
        return true;
    }

    struct pool *fresh = pool_create(&vm_settings.policy, quota_total(), vm_settings.seed);
    if (!fresh)
        return false;
    policy = vm_settings.policy;
    scope = vm_settings.scope;
    pools_are_per_process = per_process;
    struct pool *old = global_pool;
    global_pool = fresh;
    list_for_each(space, &all_spaces, struct space, link)
        pools_dissolve(&space->share->pool);
    pools_dissolve(&old);
    return true;
}
