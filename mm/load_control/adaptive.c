/*
 * load-control=on: the rule of textbook.c, amended where that one leaves the processor idle.
 * docs/load-control.md has an example of each amendment.
 *
 * 1. Processes load their pages one at a time, so that one can compute while the next loads.
 * 2. A process is suspended only if someone is paging, and the others can use the processor.
 * 3. A giant, which is larger than memory, pages whatever is done. So giants take turns with each
 *    other, and take no room from the rest.
 * 4. One that fits may pass the first in the queue, but gets no turn by that.
 */
#include "arch/x86/timer.h"
#include "mm/load_control/controller.h"

#define WHOLE     1024u /* a share of time is from 0 to this */
#define FEW_PAGES 32

/* How busy something has been of late. */
struct meter {
    uint64_t busy_total, idle_total; /* as of the latest update */
    uint64_t busy, idle;             /* the same, but older time counts for less and less */
};

struct notes {
    struct meter meter; /* its computing, against its sleep */
    bool ever_loaded;   /* so it has had a chance to show its appetite */
};

static struct meter processor, device;

static void meter_update(struct meter *meter, uint64_t busy_total, uint64_t idle_total)
{
    *meter = (struct meter){busy_total, idle_total, meter->busy + busy_total - meter->busy_total,
                            meter->idle + idle_total - meter->idle_total};
    while (meter->busy + meter->idle > 4 * working_set_window()) {
        meter->busy /= 2;
        meter->idle /= 2;
    }
}

static uint32_t busy_share(const struct meter *meter)
{
    return (uint32_t)(meter->busy * WHOLE / (meter->busy + meter->idle + 1));
}

static void measure_machine(void)
{
    static uint64_t requests_before;
    uint64_t now = timer_now(), passed = now - device.busy_total - device.idle_total;
    uint64_t requests =
        vm_stats.swap_ins + vm_stats.swap_outs + vm_stats.file_reads + vm_stats.file_writes;
    uint64_t asked = (requests - requests_before) * vm_settings.latency_us * NS_PER_US;
    uint64_t served = device.busy_total + MIN(passed, asked);
    meter_update(&device, served, now - served);
    meter_update(&processor, MAX(processor.busy_total, now - vm_stats.idle_ns), vm_stats.idle_ns);
    requests_before = requests;
}

static bool is_giant(const struct load *load)
{
    return size_of(load) > capacity() - pages_of_the_small();
}

/* It has gathered its pages: it has run a while without paging, or had the time to fill memory. */
static bool has_loaded(const struct load *load)
{
    uint64_t calm = MAX(load->longest_calm_ns, load->space->cpu_ns - load->cpu_at_paging);
    uint64_t time_in = load->space->suspended ? 0 : timer_now() - load->since;
    return calm >= working_set_window() / 16 || time_in >= time_to_swap(vm_settings.frames);
}

/* It is gathering enough pages for that to matter to others. */
static bool is_loading(const struct load *load)
{
    return size_of(load) > MAX(FEW_PAGES, capacity() / 32) && !is_giant(load) && !load->asleep &&
           !has_loaded(load);
}

/* Amendment 1. Those further back in the list came earlier, or have a turn. */
static bool must_wait(const struct load *load)
{
    for (struct list *link = load->link.next; is_loading(load) && link != &running;
         link = link->next)
        if (is_loading(CONTAINER_OF(link, struct load, link)))
            return true;
    return false;
}

/* The share of the processor that it can be counted on to use, if it has its pages. */
static uint32_t appetite_of(const struct load *load)
{
    const struct notes *notes = NOTES(struct notes, load);
    return is_giant(load) ? 0 : busy_share(&notes->meter) / (notes->ever_loaded ? 1 : 4);
}

/* Some of the running. Memory holds capacity() pages of the ordinary ones, and one giant. */
struct group {
    load_test *is_ordinary_member;
    uint32_t giants;
};

struct census {
    struct group all, in_turn;
    uint32_t appetite; /* of all together */
    uint32_t largest;  /* the size of the largest that is no giant */
    struct load *last; /* in the list, of those that are not small: it is not the one to go */
    bool someone_loads;
};

static bool is_ordinary(const struct load *load)
{
    return !is_giant(load);
}

static bool is_ordinary_in_turn(const struct load *load)
{
    return !is_giant(load) && is_in_its_turn(load);
}

static struct census take_census(void)
{
    struct census census = {.all = {is_ordinary}, .in_turn = {is_ordinary_in_turn}};
    for_each_load(load, &running) {
        census.all.giants += is_giant(load);
        census.in_turn.giants += is_giant(load) && is_in_its_turn(load);
        census.appetite += appetite_of(load);
        census.largest = MAX(census.largest, is_giant(load) ? 0 : size_of(load));
        census.last = is_small(load) ? census.last : load;
        census.someone_loads |= is_loading(load);
    }
    return census;
}

/*
 * Amendments 2 and 3. The others alone would keep the processor full. Or else the device cannot
 * keep up, and they would keep the processor a third busier than it is.
 */
static bool is_worth_suspending(const struct load *load, struct group group, uint32_t appetite)
{
    bool thrashing = busy_share(&device) > WHOLE * 3 / 4;
    if (is_giant(load))
        return group.giants > 1 && thrashing;
    uint32_t others = appetite - appetite_of(load);
    bool gains = others >= WHOLE * 15 / 16 ||
                 (thrashing && others >= busy_share(&processor) * 4 / 3 + WHOLE / 32);
    return gains && !is_small(load) &&
           frames_needed(group.is_ordinary_member, NULL, 0) > capacity();
}

/* The first that is not in its turn, or else, if the turns do not fit, the latest to come in. */
static struct load *choose_victim(void)
{
    struct census census = take_census();
    struct load *latest = NULL;
    for_each_load(load, &running) {
        if (is_in_its_turn(load)) {
            if ((!latest || load->since > latest->since) &&
                is_worth_suspending(load, census.in_turn, census.appetite))
                latest = load;
        } else if (load->held_back || (load != census.last &&
                                       is_worth_suspending(load, census.all, census.appetite))) {
            return load;
        }
    }
    return latest;
}

/* One that was stopped as it loaded may yet grow, and is taken to need at least `largest`. */
static bool has_room(const struct load *waiter, uint32_t need, struct group beside,
                     uint32_t largest)
{
    if (is_giant(waiter))
        return beside.giants == 0;
    need = is_loading(waiter) ? MAX(need, largest) : need;
    return frames_needed(beside.is_ordinary_member, waiter, need) <= capacity();
}

/* Amendments 1 and 4. Those whom the first displaces may take shared pages with them. */
static void resume_one(void)
{
    struct census census = take_census();
    if (census.someone_loads)
        return;
    for_each_load(load, &queue) {
        bool is_first = &load->link == queue.next;
        if (has_room(load, load->need, census.all, census.largest) ||
            (is_first && has_room(load, size_of(load), census.in_turn, census.largest))) {
            resume(load, is_first ? WITH_TURN : WITHOUT_TURN);
            return;
        }
    }
}

static void review(void)
{
    measure_machine();
    if (!is_overloaded() && list_empty(&queue))
        return;
    for_each_load(load, &running) {
        struct notes *notes = NOTES(struct notes, load);
        meter_update(&notes->meter, load->space->cpu_ns, load->slept_ns);
        notes->ever_loaded |= has_loaded(load);
    }
    resume_one();
    for (struct load *victim; someone_paged && is_overloaded() && (victim = choose_victim());)
        suspend(victim, is_in_its_turn(victim) ? AT_FRONT : AT_BACK);
}

const struct controller adaptive_controller = {.review = review, .must_wait = must_wait};
