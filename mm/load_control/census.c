#include "mm/load_control/census.h"

#include "arch/x86/timer.h"
#include "mm/load_control/working_set.h"

#define FEW_PAGES 32

uint32_t capacity(void)
{
    return frames_unpinned() - (vm_settings.daemon ? low_watermark : 0);
}

uint64_t time_to_swap(uint32_t pages)
{
    return 2 * MIN(pages, vm_settings.frames) * NS_PER_US * vm_settings.latency_us;
}

uint32_t size_of(const struct load *load)
{
    return load->space->working_set->pages;
}

bool is_giant(const struct load *load)
{
    return size_of(load) > capacity();
}

uint32_t appetite_of(struct load *load)
{
    appetite_update(&load->appetite, load->space->cpu_ns, 0);
    return is_giant(load) ? 0 : appetite_share(&load->appetite);
}

bool has_loaded(const struct load *load)
{
    return load->loaded || load->space->cpu_ns - load->cpu_at_paging >= working_set_window() / 16 ||
           timer_now() - load->since >= time_to_swap(vm_settings.frames);
}

bool is_loading(const struct load *load)
{
    return size_of(load) > MAX(FEW_PAGES, capacity() / 32) && !is_giant(load) && !has_loaded(load);
}

static uint32_t small_size(struct list *running)
{
    for (uint32_t size = capacity() / 8;; size /= 2) {
        uint32_t total = 0;
        for_each_load(load, running)
            total += size_of(load) <= size ? size_of(load) : 0;
        if (total <= capacity() / 8)
            return size;
    }
}

static uint32_t waiting_appetite(struct list *queue)
{
    uint32_t count = 0, pages = 0, appetite = 0;
    for_each_load(load, queue) {
        count++;
        pages += load->need;
        appetite += load->cooperates ? WHOLE_PROCESSOR : appetite_of(load);
    }
    if (pages > capacity())
        appetite = appetite / count * MAX(1, capacity() * count / pages);
    return MIN(appetite, WHOLE_PROCESSOR);
}

struct census census_take(struct list *running, struct list *queue)
{
    struct census census = {.taken.pages = demand, .small_size = small_size(running)};
    bool all_wait = true;
    for_each_load(load, running) {
        if (is_giant(load)) {
            census.taken.giants++;
            census.taken.pages -= MIN(size_of(load), census.taken.pages);
        } else {
            census.largest = MAX(census.largest, size_of(load));
        }
        if (size_of(load) > census.small_size)
            census.last = load;
        bool waits = load->asleep && load->waits_for_other;
        census.someone_loads |= is_loading(load) && !waits;
        census.appetite += appetite_of(load);
        census.cooperating_appetite += load->cooperates ? appetite_of(load) : 0;
        all_wait &= waits;
    }
    if (all_wait) /* for someone who is suspended, perhaps */
        census.appetite = 0;
    census.waiting_appetite = waiting_appetite(queue);
    return census;
}
