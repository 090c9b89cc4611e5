#include "mm/allocation/allocation.h"

#include "lib/string.h"
#include "mm/replacement/daemon.h"
#include "mm/replacement/replacement.h"
#include "mm/structures/region.h"
#include "mm/support/settings.h"

struct pool *global_pool;
static struct sampler global_sampler;
static bool quotas_stale;

static uint32_t frames_to_share(void)
{
    return vm_settings.frames - (vm_settings.daemon ? high_watermark : 0);
}

static uint32_t weight(struct space *space)
{
    if (vm_settings.allocation == ALLOCATION_PROPORTIONAL)
        return region_total_pages(space) + 1;
    if (vm_settings.allocation == ALLOCATION_PRIORITY)
        return (uint32_t)(20 - space->share.nice);
    return 1;
}

/* Each running process gets the minimum, and of what is left a part in proportion to its weight. */
static void compute_quotas(void)
{
    uint32_t promised = 0, total_weight = 0;
    list_for_each(space, &all_spaces, struct space, link) {
        if (space->load.standing != SUSPENDED) {
            promised += MINIMUM_QUOTA;
            total_weight += weight(space);
        }
    }
    uint64_t spare = frames_to_share() - MIN(promised, frames_to_share());
    list_for_each(space, &all_spaces, struct space, link) {
        struct share *share = &space->share;
        share->quota = MINIMUM_QUOTA;
        if (space->load.standing != SUSPENDED && total_weight > 0)
            share->quota += (uint32_t)(spare * weight(space) / total_weight);
        if (share->pool)
            share->pool->quota = share->quota;
    }
    quotas_stale = false;
}

void allocation_changed(void)
{
    quotas_stale = true;
}

uint32_t allocation_quota(struct space *space)
{
    if (vm_settings.scope == SCOPE_GLOBAL)
        return 0;
    if (quotas_stale)
        compute_quotas();
    return space->share.quota;
}

struct pool *allocation_local_pool(struct space *space)
{
    uint32_t quota = allocation_quota(space);
    if (!space->share.pool)
        space->share.pool = pool_create(&vm_settings.policy, quota, vm_settings.seed);
    return space->share.pool ? space->share.pool : global_pool;
}

struct sampler *allocation_sampler(struct space *space)
{
    return space && space->share.pool ? &space->share.sampler : &global_sampler;
}

static struct pool *furthest_over_quota(void)
{
    struct pool *worst = NULL;
    int32_t worst_excess = INT32_MIN;
    list_for_each(space, &all_spaces, struct space, link) {
        struct pool *pool = space->share.pool;
        if (!pool || pool->pages == 0)
            continue;
        int32_t excess = (int32_t)(pool->pages - allocation_quota(space));
        if (excess > worst_excess) {
            worst = pool;
            worst_excess = excess;
        }
    }
    return worst;
}

static bool try_pool(struct pool *pool)
{
    return pool && replacement_evict_victim(pool);
}

bool allocation_evict_somewhere(void)
{
    replacement_unstick();
    if (try_pool(global_pool))
        return true;
    if (vm_settings.scope == SCOPE_GLOBAL)
        return false;
    if (try_pool(furthest_over_quota()))
        return true;
    list_for_each(space, &all_spaces, struct space, link)
        if (try_pool(space->share.pool))
            return true;
    return false;
}

/* Nothing may lead to the pool any more. */
static void dissolve(struct pool *pool)
{
    if (pool) {
        replacement_move_out(pool);
        pool_destroy(pool);
    }
}

static void dissolve_local_pool(struct space *space)
{
    struct pool *pool = space->share.pool;
    space->share.pool = NULL;
    dissolve(pool);
}

bool allocation_apply_settings(void)
{
    static struct policy_spec policy;
    static uint32_t scope;
    allocation_changed();
    if (global_pool && scope == vm_settings.scope &&
        !memcmp(&policy, &vm_settings.policy, sizeof policy)) {
        global_pool->quota = frames_to_share();
        return true;
    }

    struct pool *fresh = pool_create(&vm_settings.policy, frames_to_share(), vm_settings.seed);
    if (!fresh)
        return false;
    policy = vm_settings.policy;
    scope = vm_settings.scope;
    struct pool *old = global_pool;
    global_pool = fresh;
    list_for_each(space, &all_spaces, struct space, link)
        dissolve_local_pool(space);
    dissolve(old);
    return true;
}

void allocation_leave(struct space *space)
{
    dissolve_local_pool(space);
    allocation_changed();
}

bool allocation_begin_private_pool(struct space *space, vaddr_t start, vaddr_t end,
                                   const struct policy_spec *spec, uint32_t quota, uint32_t seed)
{
    allocation_end_private_pool(space);
    space->share.private_pool = pool_create(spec, quota, seed);
    if (!space->share.private_pool)
        return false;
    space->share.private_start = start;
    space->share.private_end = end;
    return true;
}

void allocation_end_private_pool(struct space *space)
{
    struct pool *pool = space->share.private_pool;
    space->share.private_pool = NULL;
    space->share.private_start = space->share.private_end = 0;
    dissolve(pool);
}
