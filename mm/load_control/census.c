#include "mm/load_control/census.h"

#include "arch/x86/timer.h"
#include "mm/load_control/working_set.h"

#define FEW_PAGES 32

static uint32_t small_pages; /* of the small processes, at the latest census */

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
    return size_of(load) > capacity() - small_pages;
}

void note_time(struct load *load, uint64_t slept_ns)
{
    appetite_add(&load->appetite, load->space->cpu_ns - load->cpu_in_appetite, slept_ns);
    load->cpu_in_appetite = load->space->cpu_ns;
}

uint32_t appetite_of(struct load *load)
{
    note_time(load, 0);
    return is_giant(load) ? 0 : appetite_share(&load->appetite);
}

uint32_t sure_appetite_of(struct load *load)
{
    if (load->cooperates)
        return 0;
    return load->ever_loaded ? appetite_of(load) : appetite_of(load) / 4;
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

/* In the processes of up to that size. One that was stopped as it loaded has no size yet. */
static uint32_t pages_up_to(uint32_t size, struct list *loads)
{
    uint32_t total = 0;
    for_each_load(load, loads)
        if (size_of(load) <= size && (load->loaded || load->standing == RUNNING))
            total += size_of(load);
    return total;
}

static uint32_t small_size(struct list *running, struct list *queue)
{
    uint32_t size = capacity() / 8;
    while (pages_up_to(size, running) + pages_up_to(size, queue) > capacity() / 8)
        size /= 2;
    return size;
}

/* One that others may be waiting for, or that has hardly run, gets the benefit of the doubt. */
static uint32_t waiting_appetite(struct list *queue)
{
    uint32_t count = 0, pages = 0, appetite = 0;
    for_each_load(load, queue) {
        count++;
        pages += load->need;
        appetite += load->cooperates || !load->loaded ? WHOLE : appetite_of(load);
    }
    if (pages > capacity())
        appetite = appetite / count * MAX(1, capacity() * count / pages);
    return MIN(appetite, WHOLE);
}

struct census census_take(struct list *running, struct list *queue)
{
    struct census census = {.taken.pages = demand, .small_size = small_size(running, queue)};
    small_pages = pages_up_to(census.small_size, running);
    census.all_wait = true;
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
        uint64_t alone_for = timer_now() - MAX(load->cooperated_at, load->since);
        load->cooperates &= waits || alone_for < 2 * time_to_swap(vm_settings.frames);
        load->ever_loaded |= has_loaded(load);
        census.someone_loads |= is_loading(load) && !waits;
        census.appetite += appetite_of(load);
        census.sure_appetite += sure_appetite_of(load);
        census.all_wait &= waits;
    }
    census.waiting_appetite = waiting_appetite(queue);
    return census;
}
