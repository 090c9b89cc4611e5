#include "replay/run.h"

#include "replay/engine.h"
#include "replay/output.h"
#include "replay/processes.h"
#include "replay/spec.h"

static struct buffer slots, events, list;

uint32_t run_list(struct run runs[MAX_RUNS], const struct command *command, const char *specs)
{
    uint32_t count = 0;
    struct word rest = word_of(specs);
    do {
        if (count == MAX_RUNS)
            refuse("--policy takes at most %u policies; sweep compares more", MAX_RUNS);
        struct word typed = word_trimmed(word_take_until(&rest, ','));
        struct run *run = &runs[count++];
        *run = (struct run){.command = command, .frames = command->frames};
        engine_find_policy(spec_for_engine(typed), &run->policy);
        format(run->spec, sizeof run->spec, "%s", spec_for_people(run->policy.spec));
        word_take_until(&typed, ':');
        run->has_parameters = typed.length > 0;
        if (!run->policy.variable && command->frames == NOT_GIVEN)
            refuse("%s needs a number of frames: give --frames N", run->spec);
        if (run->policy.variable &&
            (numbers_count(&command->frame_numbers) || numbers_count(&command->process_frames)))
            refuse("%s decides for itself how many frames to use: leave out --frame-numbers and "
                   "--process-frames",
                   run->spec);
    } while (rest.length);
    return count;
}

uint32_t run_prepare(struct run runs[MAX_RUNS], const struct command *command)
{
    if (!command->policy)
        refuse("choose a policy with --policy, as in --policy lru --frames 3");
    uint32_t count = run_list(runs, command, command->policy);
    bool needs_frames = false;
    for (uint32_t i = 0; i < count; i++)
        needs_frames |= !runs[i].policy.variable;
    if (!needs_frames && command->frames != NOT_GIVEN)
        refuse("%s decides for itself how many frames to use: leave out --frames", runs->spec);
    return count;
}

static void take_view(struct snapshot *snapshot, bool with_slots)
{
    const struct replay_step *step = &snapshot->step;
    if (with_slots)
        snapshot->slots = buffer_resize(&slots, step->slot_count * sizeof(struct replay_slot));
    snapshot->events = buffer_resize(&events, step->event_count * sizeof(struct replay_event));
    (process_count ? processes_view : engine_view)(with_slots ? slots.data : NULL, events.data);
}

static void start_engine(struct run *run, bool shown)
{
    const struct command *command = run->command;
    struct replay_setup setup = {
        .pages = run->trace->page_count,
        .frames = run->frames,
        .seed = command->seed,
        .keep_events = shown || command->tlb.entries,
        .watch_hand = command->explain || command->html,
        .check = command->check,
    };
    format(setup.spec, sizeof setup.spec, "%s", run->policy.spec);
    if (process_count)
        processes_run(&setup, run->trace, run->policy.needs_future, shown);
    else
        run->address = engine_start(&setup);
}

static uint32_t preset_at(const struct trace *trace, uint32_t time)
{
    if (time >= trace->preset)
        return 0;
    bool referenced = ((const uint8_t *)trace->preset_bits.data)[time];
    return REPLAY_PRESET | (referenced ? REPLAY_PRESET_REFERENCED : 0) |
           (time == trace->hand ? REPLAY_PRESET_HAND : 0);
}

/* The victims' entries go first, so the page that replaces one takes its entry too. */
static bool look_up(struct tlb *tlb, struct snapshot *now)
{
    now->tlb = tlb;
    tlb->dropped.size = 0;
    if (now->step.event_count)
        take_view(now, false);
    for (uint32_t i = 0; i < now->step.event_count; i++)
        if (now->events[i].kind == REPLAY_EVICTED)
            tlb_drop(tlb, now->events[i].page);
    return tlb_use(tlb, now->page);
}

static void count_step(struct run *run, struct snapshot *now, const struct replay_step *before)
{
    now->time++;
    now->fault = now->step.faults != before->faults;
    run->faults += now->step.faults - before->faults;
    run->replacements += before->resident + now->fault - now->step.resident;
    run->writebacks += now->step.writebacks - before->writebacks;
    run->tlb_hits += now->tlb_hit;
    run->frame_sum += now->step.resident;
    run->peak_frames = MAX(run->peak_frames, now->step.resident);
}

static struct snapshot viewed(const struct run *run, struct snapshot now)
{
    take_view(&now, true);
    if (now.time == 0) {
        now.page = REPLAY_NONE;
        now.tlb = NULL;
        now.step.event_count = 0;
    } else if (run->command->reading.page_size) {
        now.address = trace_address(run->trace, now.time - 1);
    }
    return now;
}

void run_trace(struct run *run, struct trace *trace,
               void (*show)(const struct run *run, const struct snapshot *snapshot))
{
    run->trace = trace;
    run->references = trace->length - trace->warmup;
    if (run->policy.variable)
        run->frames = trace->page_count;
    const uint32_t *next_uses = run->policy.needs_future ? trace_next_uses(trace) : NULL;
    struct tlb tlb = {0};
    bool has_tlb = run->command->tlb.entries;
    if (has_tlb)
        tlb_open(&tlb, &run->command->tlb, trace);
    start_engine(run, show != NULL);

    struct snapshot now = {0};
    uint32_t until_progress = engine.progress_every;
    for (uint32_t time = 0; time < trace->length; time++) {
        struct replay_step before = now.step;
        now.page = trace_page(trace, time);
        now.write = trace_writes(trace, time);
        if (process_count)
            processes_step(trace, time, &now.step);
        else
            engine_reference(now.page, now.write, next_uses ? next_uses[time] : REPLAY_NONE,
                             preset_at(trace, time), &now.step);
        now.tlb_hit = has_tlb && time >= trace->preset && look_up(&tlb, &now);
        if (time >= trace->warmup)
            count_step(run, &now, &before);
        if (show && time + 1 >= trace->warmup) {
            struct snapshot shown = viewed(run, now);
            show(run, &shown);
        }
        if (--until_progress == 0) {
            progress_show("replaying: %u%%", (uint32_t)(100ull * time / trace->length));
            until_progress = engine.progress_every;
        }
    }
    if (!process_count)
        engine_stop();
    tlb_close(&tlb);
}

uint32_t run_frame_number(const struct run *run, uint32_t slot)
{
    const struct numbers *names = &run->command->frame_numbers;
    return slot < numbers_count(names) ? numbers_at(names, slot) : slot;
}

const char *run_frame_name(const struct run *run, uint32_t slot)
{
    static char name[12];
    format(name, sizeof name, run->command->frame_numbers.in_hex ? "0x%x" : "%u",
           run_frame_number(run, slot));
    return name;
}

struct translation snapshot_translation(const struct run *run, const struct snapshot *snapshot)
{
    struct translation text = {""};
    if (!snapshot->address)
        return text;
    const char *style = snapshot->address->base == 16 ? "0x%llx" : "%llu";
    uint64_t size = run->command->reading.page_size;
    uint64_t offset = snapshot->address->value % size;
    format(text.offset, sizeof text.offset, style, (unsigned long long)offset);
    for (uint32_t slot = 0; slot < snapshot->step.slot_count; slot++) {
        if (snapshot->slots[slot].page != snapshot->page)
            continue;
        text.frame_number = run_frame_number(run, slot);
        format(text.frame, sizeof text.frame, "%s", run_frame_name(run, slot));
        uint64_t physical = text.frame_number * size + offset;
        format(text.physical, sizeof text.physical, style, (unsigned long long)physical);
    }
    return text;
}

static uint32_t *list_room(uint32_t count)
{
    return buffer_resize(&list, count * sizeof(uint32_t));
}

struct page_list snapshot_resident(const struct run *run, const struct snapshot *snapshot)
{
    uint32_t *pages = list_room(snapshot->step.slot_count);
    uint32_t count = 0;
    for (uint32_t slot = 0; slot < snapshot->step.slot_count; slot++)
        if (snapshot->slots[slot].page != REPLAY_NONE)
            pages[count++] = snapshot->slots[slot].page;
    if (run->policy.variable)
        trace_sort_pages(run->trace, pages, count);
    return (struct page_list){pages, count};
}

struct page_list snapshot_events(const struct run *run, const struct snapshot *snapshot,
                                 enum replay_event_kind kind)
{
    uint32_t *pages = list_room(snapshot->step.event_count);
    uint32_t count = 0;
    for (uint32_t i = 0; i < snapshot->step.event_count; i++)
        if (snapshot->events[i].kind == kind)
            pages[count++] = snapshot->events[i].page;
    trace_sort_pages(run->trace, pages, count);
    return (struct page_list){pages, count};
}

struct page_list snapshot_order(const struct snapshot *snapshot)
{
    uint32_t *pages = list_room(snapshot->step.slot_count);
    for (uint32_t rank = 0; rank < snapshot->step.slot_count; rank++)
        pages[rank] = REPLAY_NONE;
    for (uint32_t slot = 0; slot < snapshot->step.slot_count; slot++)
        if (snapshot->slots[slot].rank != REPLAY_NONE)
            pages[snapshot->slots[slot].rank] = snapshot->slots[slot].page;
    uint32_t count = 0;
    while (count < snapshot->step.slot_count && pages[count] != REPLAY_NONE)
        count++;
    return (struct page_list){pages, count};
}
