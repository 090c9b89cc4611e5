#include "mm/load_control/working_set.h"

#include "mm/structures/bits.h"

#define SAMPLES_PER_WINDOW 4
#define WINDOW_IN_REQUESTS 500
#define SHORTEST_WINDOW    (20 * NS_PER_MS)
#define PERIOD_PER_PAGE    (4 * NS_PER_US) /* keeps sampling near 1% of a large process's time */

uint32_t demand;

/* One more running process has the page in its working set. */
static void demand_add(struct vpage *vpage)
{
    demand += vpage->wanted++ == 0;
}

/* One running process fewer has. */
static void demand_remove(struct vpage *vpage)
{
    demand -= --vpage->wanted == 0;
}

void working_set_add(struct mapping *mapping)
{
    struct working_set *set = mapping->space->working_set;
    mapping->idle_samples = 0;
    if (mapping->in_working_set)
        return;
    mapping->in_working_set = true;
    set->pages++;
    if (set->counted)
        demand_add(mapping->vpage);
}

/* Takes the mapping out of its process's working set, if it is in it. */
void working_set_drop(struct mapping *mapping)
{
    struct working_set *set = mapping->space->working_set;
    if (!mapping->in_working_set)
        return;
    mapping->in_working_set = false;
    set->pages--;
    if (set->counted)
        demand_remove(mapping->vpage);
}

/* The dearer a fault, the longer an idle page is worth keeping. */
uint64_t working_set_window(void)
{
    if (vm_settings.window_ms)
        return vm_settings.window_ms * NS_PER_MS;
    return MAX(SHORTEST_WINDOW, WINDOW_IN_REQUESTS * NS_PER_US * vm_settings.latency_us);
}

static uint64_t period(const struct space *space)
{
    return MAX(working_set_window() / SAMPLES_PER_WINDOW, space->mapping_count * PERIOD_PER_PAGE);
}

/* Adds the pages used since the last sample, and drops those that have been idle for a window. */
static void sample(struct space *space)
{
    space_for_each_mapping(mapping, space, 0, USER_END) {
        bits_take_accessed(mapping);
        if (mapping->used &&
            !frame_is_pinned(mapping->vpage->frame)) /* those have their own room */
            working_set_add(mapping);
        mapping->used = false;
        if (mapping->in_working_set && mapping->idle_samples++ == SAMPLES_PER_WINDOW)
            working_set_drop(mapping);
    }
}

bool working_set_age(struct space *space)
{
    struct working_set *set = space->working_set;
    if (space->cpu_ns < set->next_sample)
        return false;
    /* The space may have grown, and its period with it, since next_sample was set. */
    bool is_due = space->cpu_ns - set->last_sample >= period(space);
    if (is_due) {
        sample(space);
        set->last_sample = space->cpu_ns;
    }
    set->next_sample = set->last_sample + period(space);
    return is_due;
}

void working_set_set_counted(struct space *space, bool counted)
{
    space->working_set->counted = counted;
    space_for_each_mapping(mapping, space, 0, USER_END) {
        if (mapping->in_working_set && counted)
            demand_add(mapping->vpage);
        else if (mapping->in_working_set)
            demand_remove(mapping->vpage);
    }
}
