#include "mm/allocation/pools.h"

#include "lib/string.h"
#include "mm/allocation/donor.h"
#include "mm/structures/mapping.h"

struct pool *global_pool;
bool pools_are_per_process;

static void create_own_pool(struct share *share)
{
    bool local = vm_settings.scope == SCOPE_LOCAL;
    share->pool =
        pool_create(&vm_settings.policy, local ? share->quota : quota_total(), vm_settings.seed);
    if (local)
        quota_apply(share);
}

/*
 * If there is no memory to make the space's pool, the global pool stands in. This is kept out of
 * line so that pools_get, which every fault calls, stays small.
 */
static __attribute__((noinline)) struct pool *own_pool(struct space *space)
{
    struct share *share = space->share;
    quota_update();
    if (!share->pool)
        create_own_pool(share);
    if (!share->pool)
        return global_pool;
    donor_note_busy(share->pool);
    return share->pool;
}

bool pools_in_range(const struct space *space, vaddr_t address)
{
    const struct share *share = space->share;
    return share->range_pool && address >= share->range_start && address < share->range_end;
}

struct pool *pools_get(struct space *space, vaddr_t address)
{
    if (pools_in_range(space, address))
        return space->share->range_pool;
    return pools_are_per_process ? own_pool(space) : global_pool;
}

static void admit(struct frame *frame, struct pool *pool)
{
    if (frame->vpage->locked)
        frame_pin(frame);
    else
        frame_join_pool(frame, pool);
}

void pools_admit(struct frame *frame)
{
    assert_that(frame->vpage, "the frame holds no page; vpage_attach gives it one");
    struct mapping *mapping = mapping_first(frame->vpage);
    admit(frame, mapping ? pools_get(mapping->space, mapping->address) : global_pool);
}

void pools_admit_for(struct frame *frame, const struct fault *fault)
{
    assert_that(frame->vpage, "the frame holds no page; vpage_attach gives it one");
    admit(frame, pools_get(fault->space, fault->address));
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
            frame_leave_pool(frame, NOT_EVICTED);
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
