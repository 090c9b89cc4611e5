/* The sentences of --explain. */
#include "replay/show.h"

static bool also_happened(const struct snapshot *snapshot, enum replay_event_kind kind,
                          uint32_t page)
{
    for (uint32_t i = 0; i < snapshot->step.event_count; i++)
        if (snapshot->events[i].kind == kind && snapshot->events[i].page == page)
            return true;
    return false;
}

void story_tell(struct buffer *story, const struct run *run, const struct snapshot *snapshot)
{
    for (uint32_t i = 0; i < snapshot->step.event_count; i++) {
        const struct replay_event *event = &snapshot->events[i];
        if (event->kind == REPLAY_WRITTEN && also_happened(snapshot, REPLAY_EVICTED, event->page))
            continue;
        buffer_print(story, "At time %u, page %s ", snapshot->time,
                     trace_name(run->trace, event->page));
        if (event->kind == REPLAY_WRITTEN) {
            buffer_print(story, "is written back, and stays in frame %u.\n", event->slot);
            continue;
        }
        if (also_happened(snapshot, REPLAY_WRITTEN, event->page))
            buffer_print(story, "is written back and ");
        buffer_print(story, "leaves frame %u", event->slot);
        if (event->slot < snapshot->step.slot_count &&
            snapshot->slots[event->slot].page == snapshot->page)
            buffer_print(story, " to page %s", trace_name(run->trace, snapshot->page));
        buffer_print(story, ": %s.\n", event->reason);
    }
}
