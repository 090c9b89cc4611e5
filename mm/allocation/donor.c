#include "mm/allocation/donor.h"

#include "mm/allocation/quota.h"
#include "mm/support/settings.h"

static uint32_t now; /* the CPU time of all processes together, in milliseconds */

void donor_tick(void)
{
    now++;
}

void donor_note_busy(struct pool *pool)
{
    pool_traits(pool)->last_busy = now;
}

/* How many more frames the process has than it deserves, by the measure that the scope sets. */
static int64_t excess(struct space *space)
{
    struct pool *pool = space->share->pool;
    if (vm_settings.scope == SCOPE_LOCAL)
        return (int64_t)pool->pages - space->share->quota;
    return pool->pages * ((int64_t)(now - pool_traits(pool)->last_busy) + 1);
}

/* Processes of a higher rank give first, whatever the excess of the others. */
static int rank(const struct space *space)
{
    if (vm_settings.scope == SCOPE_LOCAL || vm_settings.allocation != ALLOCATION_PRIORITY)
        return 0;
    return space->share->pool->pages > MINIMUM_QUOTA ? space->nice : INT32_MIN;
}

static bool gives_before(struct space *a, struct space *b)
{
    return rank(a) != rank(b) ? rank(a) > rank(b) : excess(a) > excess(b);
}

struct pool *donor_choose(void)
{
    quota_update();
    struct space *donor = NULL;
    list_for_each(space, &all_spaces, struct space, link) {
        const struct pool *pool = space->share->pool;
        if (pool && pool->pages > 0 && (!donor || gives_before(space, donor)))
            donor = space;
    }
    return donor ? donor->share->pool : NULL;
}
