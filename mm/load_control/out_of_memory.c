#include "mm/load_control/out_of_memory.h"

#include "lib/format.h"
#include "mm/structures/mapping.h"

/* What killing the process would give back: its pages in frames or in swap, files aside. */
static uint32_t anonymous_pages(struct space *space)
{
    uint32_t pages = 0;
    space_for_each_mapping(mapping, space, 0, USER_END) {
        struct vpage *vpage = mapping->vpage;
        pages += !vpage->in_file && (vpage->frame || vpage->stored);
    }
    return pages;
}

static void kill_largest(void)
{
    struct space *victim = NULL;
    uint32_t most = 0;
    list_for_each(space, &all_spaces, struct space, link) {
        uint32_t pages = anonymous_pages(space);
        if (pages >= most) { /* of equals, the youngest */
            victim = space;
            most = pages;
        }
    }
    char why[96];
    format(why, sizeof why, "out of memory and swap, and it is the largest process (%u pages)",
           most);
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

bool out_of_memory(void)
{
    if (!someone_is_dying() && !hook_killed())
        kill_largest();
    if (!hook_killed())
        hook_sleep(&all_spaces);
    return !hook_killed();
}

void out_of_memory_note_exit(void)
{
    hook_wake_all(&all_spaces);
}
