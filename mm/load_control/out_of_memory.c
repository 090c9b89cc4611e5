#include "mm/load_control/out_of_memory.h"

#include "lib/format.h"
#include "mm/structures/mapping.h"
#include "mm/structures/object.h"

/* A bystander holds less than this part of what the largest process holds. */
#define BYSTANDER_PART 16

static bool takes_room(const struct vpage *vpage)
{
    return !vpage->in_file && (vpage->frame || vpage->stored);
}

/* The pages of shared memory that no other process has a region of. */
static uint32_t pages_in_own_objects(struct space *space)
{
    uint32_t pages = 0;
    /* Without this space's references, such an object has none. They are put back one by one. */
    for_each_region_in(region, space, 0, USER_END)
        if (region->object)
            region->object->references--;
    for_each_region_in(region, space, 0, USER_END)
        if (region->object && region->object->references++ == 0)
            sparse_for_each(vpage, struct vpage, &region->object->pages, 0, SPARSE_LIMIT)
                pages += takes_room(vpage);
    return pages;
}

static uint32_t pages_freed(struct space *space)
{
    uint32_t pages = pages_in_own_objects(space);
    space_for_each_mapping(mapping, space, 0, USER_END) {
        const struct vpage *vpage = mapping->vpage;
        pages += takes_room(vpage) && !vpage->in_object && !vpage_has_many_mappings(vpage);
    }
    return pages;
}

static uint32_t pages_held(struct space *space)
{
    uint32_t pages = 0;
    space_for_each_mapping(mapping, space, 0, USER_END)
        pages += takes_room(mapping->vpage);
    return MAX(pages, pages_freed(space));
}

static struct space *blame_for_pages(char *why, size_t size)
{
    uint32_t most_held = 0, most_freed = 0;
    list_for_each(space, &all_spaces, struct space, link) {
        uint32_t held = pages_held(space);
        most_held = MAX(most_held, held);
    }
    struct space *victim = NULL;
    list_for_each(space, &all_spaces, struct space, link) {
        uint32_t freed = pages_freed(space);
        if (freed >= most_freed && pages_held(space) >= most_held / BYSTANDER_PART) {
            victim = space; /* of equals, the youngest */
            most_freed = freed;
        }
    }
    format(why, size, "out of memory and swap, and its death frees the most (%u pages)",
           most_freed);
    return victim;
}

static uint32_t kernel_bytes(struct space *space)
{
    uint32_t bytes = mmu_count_tables(space->directory) * PAGE_SIZE;
    for_each_region_in(region, space, 0, USER_END)
        bytes += sizeof *region;
    space_for_each_mapping(mapping, space, 0, USER_END)
        bytes +=
            sizeof *mapping + (vpage_has_many_mappings(mapping->vpage) ? 0 : sizeof(struct vpage));
    return bytes;
}

static void weigh_families(void)
{
    list_for_each(space, &all_spaces, struct space, link)
        space->family->bytes = 0;
    list_for_each(space, &all_spaces, struct space, link) {
        uint32_t bytes = kernel_bytes(space);
        for (struct space *member = space; member; member = member->family->parent)
            member->family->bytes += bytes;
    }
}

/* With NULL for a parent, it chooses among the processes that have none. */
static struct space *heaviest_child(const struct space *parent)
{
    struct space *heaviest = NULL;
    list_for_each(space, &all_spaces, struct space, link)
        if (space->family->parent == parent &&
            (!heaviest || space->family->bytes >= heaviest->family->bytes))
            heaviest = space;
    return heaviest;
}

static struct space *blame_for_kernel_memory(char *why, size_t size)
{
    weigh_families();
    struct space *victim = heaviest_child(NULL);
    while (2 * kernel_bytes(victim) <= victim->family->bytes)
        victim = heaviest_child(victim);
    format(why, size, "the kernel is out of memory, and it is of the family that takes the most");
    return victim;
}

static void kill_one(enum fault_result lack)
{
    char why[96];
    struct space *victim = lack == FAULT_NO_FRAME ? blame_for_pages(why, sizeof why)
                                                  : blame_for_kernel_memory(why, sizeof why);
    vm_stats.oom_kills++;
    victim->dying = true;
    hook_kill(victim, why);
}

static bool someone_is_dying(void)
{
    list_for_each(space, &all_spaces, struct space, link)
        if (space->dying)
            return true;
    return false;
}

bool out_of_memory(enum fault_result lack)
{
    if (!someone_is_dying() && !hook_killed())
        kill_one(lack);
    if (!hook_killed())
        hook_sleep(&all_spaces);
    return !hook_killed();
}

void out_of_memory_note_exit(const struct space *space)
{
    list_for_each(other, &all_spaces, struct space, link)
        if (other->family->parent == space)
            other->family->parent = space->family->parent;
    hook_wake_all(&all_spaces);
}
