#include "mm/load_control/room.h"

#include "mm/allocation/quota.h"

static uint32_t small_size, small_pages;

uint32_t capacity(void)
{
    if (vm_settings.scope == SCOPE_LOCAL)
        return quota_total();
    return frames_unpinned() - (vm_settings.daemon ? low_watermark : 0);
}

/*
 * Under local replacement each working set must fit in its own quota. With equal quotas, sets of
 * 100, 20 and 20 pages need 300 frames.
 */
static uint32_t frames_for_quotas(load_test *counts, const struct load *newcomer)
{
    uint64_t weights = 0, most = 0;
    list_for_each(space, &all_spaces, struct space, link)
        if (space->load == newcomer ||
            (space->working_set->counted && (!counts || counts(space->load)))) {
            weights += quota_weight(space);
            most = MAX(most, ((uint64_t)size_of(space->load) << 20) / quota_weight(space));
        }
    return (uint32_t)MIN(weights * most >> 20, UINT32_MAX);
}

uint32_t frames_needed(load_test *counts, const struct load *newcomer, uint32_t pages)
{
    if (vm_settings.scope == SCOPE_LOCAL)
        return frames_for_quotas(counts, newcomer);
    if (!counts)
        return demand + pages;
    uint32_t sum = 0;
    for_each_load(load, &running)
        sum += counts(load) ? size_of(load) : 0;
    return MIN(sum, demand) + pages; /* the sum counts a shared page more than once */
}

bool is_overloaded(void)
{
    return frames_needed(NULL, NULL, 0) > capacity();
}

bool is_small(const struct load *load)
{
    return size_of(load) <= small_size;
}

uint32_t pages_of_the_small(void)
{
    return small_pages;
}

void find_the_small(void)
{
    for (small_size = capacity() / 8;; small_size /= 2) {
        small_pages = 0;
        for_each_load(load, &running)
            small_pages += is_small(load) ? size_of(load) : 0;
        if (small_pages <= capacity() / 8)
            return;
    }
}
