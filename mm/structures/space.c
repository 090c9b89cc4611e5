#include "mm/structures/space.h"

#include "mm/observers/events.h"
#include "mm/observers/replay.h"
#include "mm/placement/huge.h"
#include "mm/replacement/reclaim.h"
#include "mm/structures/mapping.h"
#include "mm/structures/region.h"
#include "mm/support/heap.h"

struct list all_spaces = LIST_INIT(all_spaces);

struct space *space_create(int pid, const char *name)
{
    struct space *space = heap_alloc_zeroed(sizeof *space);
    if (!space)
        return NULL;
    space->directory = mmu_create();
    if (!space->directory) {
        heap_free(space);
        return NULL;
    }
    space->pid = pid;
    space->name = name;
    event_name(pid, name);
    list_init(&space->regions);
    list_push_back(&all_spaces, &space->link);
    load_control_enter(space);
    return space;
}

static bool copy_region(struct space *child, struct space *parent, const struct region *region)
{
    struct region *copy = region_create(region);
    if (!copy)
        return false;
    region_insert(child, copy);
    if (region->huge)
        return huge_share(child, parent, region);
    return mapping_share_region(child, parent, region);
}

bool space_copy(struct space *child, struct space *parent)
{
    child->heap_start = parent->heap_start;
    child->heap_end = parent->heap_end;
    child->next_fit = parent->next_fit;
    child->share.nice = parent->share.nice;
    list_for_each(region, &parent->regions, struct region, link)
        if (!copy_region(child, parent, region))
            return false;
    return true;
}

void space_clear(struct space *space)
{
    list_for_each_safe(region, &space->regions, struct region, link)
        region_remove(space, region);
    sparse_destroy(&space->mappings);
    sparse_destroy(&space->huge_pages);
    replay_end(space);
    space->heap_start = space->heap_end = space->next_fit = 0;
}

void space_destroy(struct space *space)
{
    progress_made(space);
    space_clear(space);
    list_remove(&space->link);
    allocation_leave(space);
    load_control_leave(space);
    mmu_destroy(space->directory);
    heap_free(space);
    reclaim_notify(); /* even if it held no frame, it may have held swap */
}
