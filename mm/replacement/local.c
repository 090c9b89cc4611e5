#include "mm/replacement/local.h"

#include "mm/allocation/pools.h"
#include "mm/cleaning/cleaning.h"
#include "mm/replacement/replacement.h"
#include "mm/structures/vpage.h"

struct frame *local_evict(struct pool *pool)
{
    uint32_t limit = pool_traits(pool)->limit;
    struct frame *victim = limit && pool->pages >= limit ? replacement_evict_victim(pool) : NULL;
    if (victim)
        vm_stats.direct_reclaims++;
    return victim;
}

/* The page is not held, and may cease to exist meanwhile. */
static void wait_until_gone(struct frame *frame)
{
    const struct vpage *vpage = frame->vpage;
    while (frame->state == FRAME_LEAVING && frame->vpage == vpage)
        device_wait_for_write(vpage_backing(vpage)->device, &frame->request);
}

/*
 * The process waits until its victim has been written. If it took another frame meanwhile, it would
 * hold more than its quota, at the cost of its neighbours.
 */
void local_make_room(struct fault *fault, struct pool *pool)
{
    for (struct frame *victim; (victim = local_evict(pool));) {
        if (victim->state == FRAME_LEAVING) {
            cleaning_note_wait(fault);
            wait_until_gone(victim);
            pool = pools_get(fault->space, fault->address); /* `set` may have replaced it */
        }
    }
}
