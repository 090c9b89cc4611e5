#include "replay/run.h"

#include "replay/engine.h"
#include "replay/output.h"

static struct buffer slots, events, list;

void run_prepare(struct run *run, const struct command *command)
{
    *run = (struct run){.command = command, .frames = command->frames};
    if (!command->policy)
        refuse("choose a policy with --policy, as in --policy lru --frames 3");
    engine_find_policy(command->policy, &run->policy);
    if (run->policy.variable && command->frames != NOT_GIVEN)
        refuse("%s decides for itself how many frames to use: leave out --frames",
               run->policy.spec);
    if (!run->policy.variable && command->frames == NOT_GIVEN)
        refuse("%s needs a number of frames: give --frames N", run->policy.spec);
}

static void take_view(struct snapshot *snapshot)
{
    const struct replay_step *step = &snapshot->step;
    snapshot->slots = buffer_resize(&slots, step->slot_count * sizeof(struct replay_slot));
    snapshot->events = buffer_resize(&events, step->event_count * sizeof(struct replay_event));
    engine_view(slots.data, events.data);
}

void run_trace(struct run *run, struct trace *trace,
               void (*show)(const struct run *run, const struct snapshot *snapshot))
{
    run->trace = trace;
    run->references = trace->length - trace->warmup;
    if (run->policy.variable)
        run->frames = trace->page_count;
    const uint32_t *next_uses = run->policy.needs_future ? trace_next_uses(trace) : NULL;
    struct replay_setup setup = {"",
                                 trace->page_count,
                                 run->frames,
                                 run->command->seed,
                                 .keep_events = show != NULL,
                                 .check = run->command->check};
    format(setup.spec, sizeof setup.spec, "%s", run->policy.spec);
    run->address = engine_start(&setup);

    struct snapshot now = {0};
    uint32_t until_progress = engine.progress_every;
    for (uint32_t time = 0; time < trace->length; time++) {
        struct replay_step before = now.step;
        now.page = trace_page(trace, time);
        now.write = trace_writes(trace, time);
        engine_reference(now.page, now.write, next_uses ? next_uses[time] : REPLAY_NONE, &now.step);
        if (time >= trace->warmup) {
            now.time++;
            now.fault = now.step.faults != before.faults;
            run->faults += now.step.faults - before.faults;
            run->writebacks += now.step.writebacks - before.writebacks;
            run->frame_sum += now.step.resident;
            run->peak_frames = MAX(run->peak_frames, now.step.resident);
        }
        if (show && time + 1 >= trace->warmup) {
            take_view(&now);
            if (now.time == 0) {
                now.page = REPLAY_NONE;
                now.step.event_count = 0;
            }
            show(run, &now);
        }
        if (--until_progress == 0) {
            progress_show("replaying: %u%%", (uint32_t)(100ull * time / trace->length));
            until_progress = engine.progress_every;
        }
    }
    engine_stop();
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
