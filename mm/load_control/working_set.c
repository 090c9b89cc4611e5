#include "mm/load_control/working_set.h"

#include "mm/observers/events.h"
#include "mm/structures/bits.h"

#define SAMPLES_PER_WINDOW 4
#define WINDOW_IN_REQUESTS 500
#define SHORTEST_WINDOW    (20 * NS_PER_MS)
#define PERIOD_PER_PAGE    (4 * NS_PER_US) /* keeps sampling near 1% of a large process's time */

uint32_t demand;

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

static void sample(struct space *space)
{
    uint32_t resident = 0;
    space_for_each_mapping(mapping, space, 0, USER_END) {
        resident += frame_is_resident(mapping->vpage->frame);
        bits_take_accessed(mapping);
        if (mapping->in_working_set && mapping->idle_samples++ == SAMPLES_PER_WINDOW)
            working_set_drop(mapping);
    }
    space->peak_resident = MAX(space->peak_resident, resident);
    event(EVENT_SAMPLE, event_clock(), space->pid, 0, space->working_set);
}

void working_set_age(struct space *space)
{
    /* The space may have grown, and its period with it, since next_sample was set. */
    if (space->cpu_ns - space->last_sample >= period(space)) {
        sample(space);
        space->last_sample = space->cpu_ns;
    }
    space->next_sample = space->last_sample + period(space);
}

void working_set_set_counted(struct space *space, bool counted)
{
    space_for_each_mapping(mapping, space, 0, USER_END) {
        if (mapping->in_working_set && counted)
            demand_add(mapping->vpage);
        else if (mapping->in_working_set)
            demand_remove(mapping->vpage);
    }
}
