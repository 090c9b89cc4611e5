#include "replay/processes.h"

#include "lib/string.h"
#include "replay/engine.h"
#include "replay/output.h"

/* A step of one process. Its slots, if they are kept, and then its events follow it. */
struct kept_step {
    uint32_t time;
    struct replay_step step;
};

struct diary {
    struct buffer steps; /* unless they are shown, only those in which something happened */
    size_t next;         /* where the step that comes next is */
    const struct kept_step *latest;
};

struct process processes[MAX_PROCESSES];
uint32_t process_count;

static struct diary diaries[MAX_PROCESSES];
static struct buffer owners; /* uint8_t: each page's process */
static bool slots_are_kept;
static uint32_t running;            /* the process that made the latest reference */
static struct replay_step whole;    /* all the processes together */
static const struct kept_step none; /* before a process's first reference */

static uint32_t owner_at(const struct trace *trace, uint32_t time)
{
    return ((const uint8_t *)owners.data)[trace_page(trace, time)];
}

/* Shorter ids come first, so that 9 is before 10, and P9 before P10. */
static int compare_ids(const char *left, struct word right)
{
    size_t length = strlen(left);
    return length == right.length ? memcmp(left, right.text, length)
                                  : (int)length - (int)right.length;
}

/* Where the process is in the list, which it joins if it is new. */
static uint32_t place_of(struct word id)
{
    uint32_t place = 0;
    while (place < process_count && compare_ids(processes[place].id, id) < 0)
        place++;
    if (place < process_count && compare_ids(processes[place].id, id) == 0)
        return place;
    if (process_count == MAX_PROCESSES)
        refuse("--process-frames takes at most %u processes, and there are more", MAX_PROCESSES);
    memmove(&processes[place + 1], &processes[place],
            (process_count++ - place) * sizeof *processes);
    format(processes[place].id, sizeof processes->id, "%.*s", (int)id.length, id.text);
    return place;
}

void processes_find(const struct command *command, const struct trace *trace)
{
    for (uint32_t page = 0; page < trace->page_count; page++) {
        if (!trace_process(trace, page).length)
            refuse("--process-frames needs each page's process, and page %s has none: give "
                   "--columns with a pid, or write page 5 of process A as A/5",
                   word_quoted(word_of(trace_name(trace, page))));
        place_of(trace_process(trace, page));
    }
    uint32_t given = numbers_count(&command->process_frames);
    if (given != process_count)
        refuse("--process-frames needs a number for each process, and has %u for %u (ids %s to %s)",
               given, process_count, processes[0].id, processes[process_count - 1].id);
    uint8_t *owner = buffer_resize(&owners, trace->page_count);
    for (uint32_t page = 0; page < trace->page_count; page++)
        owner[page] = (uint8_t)place_of(trace_process(trace, page));
    for (uint32_t i = 0, frame = 0; i < process_count; frame += processes[i++].frames) {
        processes[i].first_frame = frame;
        processes[i].frames = numbers_at(&command->process_frames, i);
    }
}

static size_t slots_size(const struct replay_step *step)
{
    return slots_are_kept ? step->slot_count * sizeof(struct replay_slot) : 0;
}

static size_t kept_size(const struct replay_step *step)
{
    return sizeof(struct kept_step) + slots_size(step) +
           step->event_count * sizeof(struct replay_event);
}

static void keep(struct diary *diary, uint32_t time, const struct replay_step *step)
{
    struct kept_step *kept = buffer_extend(&diary->steps, kept_size(step));
    *kept = (struct kept_step){time, *step};
    void *slots = kept + 1, *events = (char *)slots + slots_size(step);
    if (slots_are_kept || step->event_count)
        engine_view(slots_are_kept ? slots : NULL, events);
}

/* `own_times` is NULL unless the policy needs the future. */
static void run_one(uint32_t number, struct replay_setup setup, struct trace *trace,
                    const uint32_t *own_times)
{
    struct diary *diary = &diaries[number];
    struct replay_step step = {0};
    diary->steps.size = diary->next = 0;
    diary->latest = &none;
    processes[number].references = processes[number].faults = 0;
    setup.frames = processes[number].frames;
    engine_start(&setup);
    for (uint32_t time = 0; time < trace->length; time++) {
        if (owner_at(trace, time) != number)
            continue;
        struct replay_step before = step;
        uint32_t next = own_times ? trace_next_uses(trace)[time] : REPLAY_NONE;
        engine_reference(trace_page(trace, time), trace_writes(trace, time),
                         next == REPLAY_NONE ? next : own_times[next], 0, &step);
        if (slots_are_kept || step.event_count || memcmp(&step, &before, sizeof step) != 0)
            keep(diary, time, &step);
        processes[number].references += time >= trace->warmup;
        processes[number].faults += time >= trace->warmup && step.faults != before.faults;
    }
    engine_stop();
}

void processes_run(const struct replay_setup *setup, struct trace *trace, bool needs_future,
                   bool shown)
{
    struct buffer own_times = {0};
    uint32_t clocks[MAX_PROCESSES] = {0};
    for (uint32_t time = 0; needs_future && time < trace->length; time++)
        *(uint32_t *)buffer_extend(&own_times, sizeof time) = clocks[owner_at(trace, time)]++;
    slots_are_kept = shown;
    whole = (struct replay_step){0};
    for (uint32_t number = 0; number < process_count; number++) {
        progress_show("replaying: process %u of %u", number + 1, process_count);
        run_one(number, *setup, trace, own_times.data);
    }
    buffer_free(&own_times);
}

void processes_step(const struct trace *trace, uint32_t time, struct replay_step *step)
{
    running = owner_at(trace, time);
    struct diary *diary = &diaries[running];
    const struct kept_step *next = (void *)((char *)diary->steps.data + diary->next);
    whole.event_count = 0;
    if (diary->next < diary->steps.size && next->time == time) {
        const struct replay_step *before = &diary->latest->step, *after = &next->step;
        uint32_t first = processes[running].first_frame;
        whole.faults += after->faults - before->faults;
        whole.writebacks += after->writebacks - before->writebacks;
        whole.resident += after->resident - before->resident;
        whole.slot_count = MAX(whole.slot_count, first + after->slot_count);
        whole.hand = first + after->hand;
        whole.event_count = after->event_count;
        diary->latest = next;
        diary->next += kept_size(after);
    }
    *step = whole;
}

/* The stack or queue that is shown is that of the running process. */
static void view_slots(struct replay_slot *slots)
{
    for (uint32_t slot = 0; slot < whole.slot_count; slot++)
        slots[slot] = (struct replay_slot){REPLAY_NONE, REPLAY_NONE};
    for (uint32_t number = 0; number < process_count; number++) {
        const struct kept_step *kept = diaries[number].latest;
        for (uint32_t i = 0; i < kept->step.slot_count; i++) {
            struct replay_slot *slot = &slots[processes[number].first_frame + i];
            *slot = ((const struct replay_slot *)(kept + 1))[i];
            slot->rank = number == running ? slot->rank : REPLAY_NONE;
        }
    }
}

void processes_view(struct replay_slot *slots, struct replay_event *events)
{
    const struct kept_step *kept = diaries[running].latest;
    memcpy(events, (const char *)(kept + 1) + slots_size(&kept->step),
           whole.event_count * sizeof *events);
    for (uint32_t i = 0; i < whole.event_count; i++)
        events[i].slot += processes[running].first_frame;
    if (slots)
        view_slots(slots);
}
