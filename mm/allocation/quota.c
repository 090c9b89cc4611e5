#include "mm/allocation/quota.h"

#include "mm/structures/frame.h"

uint32_t quota_total(void)
{
    return frames_unpinned() - (vm_settings.daemon ? high_watermark : 0);
}

uint32_t quota_weight(const struct space *space)
{
    if (vm_settings.allocation == ALLOCATION_PROPORTIONAL)
        return space->size + 1;
    if (vm_settings.allocation == ALLOCATION_PRIORITY)
        return (uint32_t)(20 - space->nice);
    return 1;
}

static bool is_running(const struct space *space)
{
    return !space->suspended && !space->resting;
}

/* Each running process gets the minimum, and of what is left a part in proportion to its weight. */
static void compute_quotas(void)
{
    uint32_t promised = 0, total_weight = 0;
    list_for_each(space, &all_spaces, struct space, link) {
        if (is_running(space)) {
            promised += MINIMUM_QUOTA;
            total_weight += quota_weight(space);
        }
    }
    uint64_t spare = quota_total() - MIN(promised, quota_total());
    list_for_each(space, &all_spaces, struct space, link) {
        struct share *share = space->share;
        share->quota = MINIMUM_QUOTA;
        if (is_running(space) && total_weight > 0)
            share->quota += (uint32_t)(spare * quota_weight(space) / total_weight);
        quota_apply(share);
    }
}

void quota_update(void)
{
    static uint32_t computed_version;
    if (vm_settings.scope == SCOPE_LOCAL && computed_version != spaces_version)
        compute_quotas();
    computed_version = spaces_version;
}

/* Pages that are read ahead cannot wait for a victim, so the limit keeps room for them. */
void quota_apply(struct share *share)
{
    if (!share->pool)
        return;
    share->pool->quota = share->quota;
    pool_traits(share->pool)->limit = share->quota - MIN(vm_settings.prefetch, share->quota / 4);
}

/* At most a quarter of the pool, so that these pages do not push out the ones that they follow. */
uint32_t quota_read_ahead(struct pool *pool, uint32_t wanted)
{
    uint32_t limit = pool_traits(pool)->limit;
    return MIN(wanted, limit ? pool->quota - limit : pool->quota / 4);
}
