#include "mm/structures/region.h"

#include "mm/structures/object.h"
#include "mm/support/heap.h"

static struct region *region_of(struct tree_node *node)
{
    return node ? CONTAINER_OF(node, struct region, node) : NULL;
}

struct region *region_next(struct space *space, const struct region *region)
{
    return region_of(tree_next(&space->regions, &region->node));
}

/* The region before NULL is the last. */
static struct region *region_before(struct space *space, const struct region *region)
{
    return region_of(tree_previous(&space->regions, region ? &region->node : NULL));
}

struct region *region_above(struct space *space, vaddr_t address)
{
    struct region *found = space->last_region;
    if (found && found->start <= address && address < found->end)
        return found;
    found = NULL;
    for (struct tree_node *node = space->regions.root; node;) {
        if (address < region_of(node)->end) {
            found = region_of(node);
            node = node->child[TREE_LEFT];
        } else {
            node = node->child[TREE_RIGHT];
        }
    }
    return space->last_region = found;
}

/* The hole between two neighbours, either of which may be NULL. It may be empty. */
static struct hole hole_between(const struct region *lower, const struct region *upper)
{
    vaddr_t start = MAX(lower ? lower->end : 0, MMAP_START);
    vaddr_t end = MIN(upper ? upper->start : USER_END, MMAP_END);
    return (struct hole){start, MAX(start, end)};
}

static void note_hole(const struct region *lower, struct region *upper)
{
    struct hole hole = hole_between(lower, upper);
    if (upper)
        tree_set_weight(&upper->node, hole.end - hole.start);
}

struct hole region_find_hole(struct space *space, vaddr_t address, size_t size)
{
    struct region *upper = region_above(space, address);
    if (upper && upper->start <= address)
        upper = region_next(space, upper);
    if (upper)
        upper = region_of(tree_find_heavy(&upper->node, size));
    struct hole hole = hole_between(region_before(space, upper), upper);
    return hole.end > address && hole.end - hole.start >= size ? hole : (struct hole){0};
}

struct region *region_find(struct space *space, vaddr_t address)
{
    struct region *region = region_above(space, address);
    return region && region->start <= address ? region : NULL;
}

/* Adds the region to its space's totals, or with a `sign` of -1 takes it out. */
static void count(struct space *space, const struct region *region, int sign)
{
    uint32_t pages = sign * ((region->end - region->start) / PAGE_SIZE);
    space->size += pages;
    space->locked_size += region->lock == UNLOCKED ? 0 : pages;
    space_changed();
}

static RARE void grow_down(struct space *space, struct region *region, vaddr_t start)
{
    count(space, region, -1);
    region->start = start;
    count(space, region, +1);
    note_hole(region_before(space, region), region);
}

struct region *region_for_fault(struct space *space, vaddr_t address)
{
    struct region *region = region_above(space, address);
    if (!region || region->start <= address)
        return region;
    if (region->kind != REGION_STACK || address < STACK_LIMIT)
        return NULL;
    grow_down(space, region, ROUND_DOWN(address, PAGE_SIZE));
    return region;
}

bool protection_allows(unsigned protection, enum access access)
{
    return access == ACCESS_WRITE ? protection & PROT_WRITE : protection != PROT_NONE;
}

struct region *region_create(const struct region *model)
{
    struct region *region = heap_alloc(sizeof *region);
    if (!region)
        return NULL;
    *region = *model;
    if (region->object)
        object_get(region->object);
    return region;
}

void region_destroy(struct region *region)
{
    if (region->object)
        object_put(region->object);
    heap_free(region);
}

void region_insert(struct space *space, struct region *region)
{
    struct region *upper = region_above(space, region->start);
    struct hole below = hole_between(region_before(space, upper), region);
    tree_insert_before(&space->regions, upper ? &upper->node : NULL, &region->node,
                       below.end - below.start);
    note_hole(region, upper);
    space->last_region = region;
    count(space, region, +1);
}

void region_remove(struct space *space, struct region *region)
{
    note_hole(region_before(space, region), region_next(space, region));
    tree_remove(&space->regions, &region->node);
    space->last_region = NULL;
    count(space, region, -1);
}

void region_set_lock(struct space *space, struct region *region, enum lock lock)
{
    count(space, region, -1);
    region->lock = lock;
    count(space, region, +1);
}

bool region_split(struct space *space, struct region *region, vaddr_t address)
{
    struct region *upper = region_create(region);
    if (!upper)
        return false;
    upper->first_page = region_page(region, address);
    upper->start = region->end = address;
    tree_insert_before(&space->regions, tree_next(&space->regions, &region->node), &upper->node, 0);
    return true;
}

static bool continues(const struct region *lower, const struct region *upper)
{
    return lower->end == upper->start && lower->protection == upper->protection &&
           lower->kind == upper->kind && lower->shared == upper->shared &&
           lower->never_writable == upper->never_writable && lower->huge == upper->huge &&
           lower->lock == upper->lock && lower->advice == upper->advice &&
           lower->object == upper->object &&
           (!lower->object || region_page(lower, lower->end) == upper->first_page);
}

void region_merge_at(struct space *space, vaddr_t address)
{
    struct region *upper = region_above(space, address);
    struct region *lower = upper ? region_before(space, upper) : NULL;
    if (!lower || !continues(lower, upper))
        return;
    lower->end = upper->end;
    tree_remove(&space->regions, &upper->node);
    space->last_region = lower;
    region_destroy(upper);
}
