/* The sentences of --explain. */
#include "lib/string.h"
#include "replay/show.h"

#define MOST_LISTED_ENTRIES 8 /* of a TLB's set */

/* Whether an eviction or a write has the other right beside it, so that the two are one deed. */
static bool has_partner(const struct snapshot *snapshot, const struct replay_event *event)
{
    const struct replay_event *end = snapshot->events + snapshot->step.event_count;
    uint32_t other = event->kind == REPLAY_WRITTEN ? REPLAY_EVICTED : REPLAY_WRITTEN;
    return (event > snapshot->events && event[-1].kind == other && event[-1].page == event->page) ||
           (event + 1 < end && event[1].kind == other && event[1].page == event->page);
}

static bool is_visit(const struct replay_event *event)
{
    return event->kind != REPLAY_EVICTED && event->kind != REPLAY_WRITTEN;
}

static bool are_alike(const struct replay_event *left, const struct replay_event *right)
{
    return left->kind == right->kind && strcmp(left->reason, right->reason) == 0;
}

/* "clears r in pages 0, 3 and 4", for visits that are alike. */
static void tell_visits(struct buffer *story, const struct run *run,
                        const struct replay_event *visits, uint32_t count)
{
    static const char *const verbs[] = {
        [REPLAY_PASSED] = "passes",
        [REPLAY_CLEARED] = "clears r in",
        [REPLAY_CHANGED] = "changes",
        [REPLAY_STOPPED] = "picks",
    };
    if (visits->kind == REPLAY_UNTOLD) {
        buffer_print(story, "goes on to more pages than are listed here");
        return;
    }
    buffer_print(story, "%s page%s ", verbs[visits->kind], count > 1 ? "s" : "");
    for (uint32_t i = 0; i < count; i++) {
        const char *gap = i == 0 ? "" : i + 1 < count ? ", " : " and ";
        buffer_print(story, "%s%s", gap, trace_name(run->trace, visits[i].page));
    }
    if (visits->kind == REPLAY_CHANGED)
        buffer_print(story, " %s", visits->reason);
}

/* One sentence for the visits from `first` on. Returns the event after them. */
static const struct replay_event *tell_sweep(struct buffer *story, const struct run *run,
                                             const struct snapshot *snapshot,
                                             const struct replay_event *first)
{
    const struct replay_event *end = snapshot->events + snapshot->step.event_count;
    const struct replay_event *event = first;
    buffer_print(story, "At time %u, the hand ", snapshot->time);
    while (event < end && is_visit(event)) {
        uint32_t count = 1;
        while (event + count < end && are_alike(event, event + count))
            count++;
        if (event != first)
            buffer_print(story, event->kind == REPLAY_STOPPED ? ", and " : ", then ");
        tell_visits(story, run, event, count);
        event += count;
    }
    buffer_print(story, ".\n");
    return event;
}

static void tell_fate(struct buffer *story, const struct run *run, const struct snapshot *snapshot,
                      const struct replay_event *event)
{
    buffer_print(story, "At time %u, page %s ", snapshot->time,
                 trace_name(run->trace, event->page));
    if (event->kind == REPLAY_WRITTEN) {
        buffer_print(story, "is written back, and stays in frame %s.\n",
                     run_frame_name(run, event->slot));
        return;
    }
    if (has_partner(snapshot, event))
        buffer_print(story, "is written back and ");
    buffer_print(story, "leaves frame %s", run_frame_name(run, event->slot));
    if (event->slot < snapshot->step.slot_count &&
        snapshot->slots[event->slot].page == snapshot->page)
        buffer_print(story, " to page %s", trace_name(run->trace, snapshot->page));
    buffer_print(story, ": %s.\n", event->reason);
}

static void tell_lookup(struct buffer *story, const struct run *run,
                        const struct snapshot *snapshot)
{
    const struct tlb *tlb = snapshot->tlb;
    buffer_print(story, "At time %u, the TLB %s page %s", snapshot->time,
                 snapshot->tlb_hit ? "has an entry for" : "has no entry for",
                 trace_name(run->trace, snapshot->page));
    if (tlb_sets(&tlb->shape) > 1)
        buffer_print(story, " in set %u", tlb->set);
    if (snapshot->tlb_hit)
        buffer_print(story, ", so the page table is not read.\n");
    else
        buffer_print(story, ", and the page table says that the page is %s.\n",
                     snapshot->fault ? "absent: a fault" : "in memory");
}

static void tell_entries(struct buffer *story, const struct run *run, const struct tlb *tlb)
{
    uint32_t page = tlb_next(tlb, REPLAY_NONE);
    buffer_print(story, " %s now holds, %s first: %s", tlb_sets(&tlb->shape) > 1 ? "The set" : "It",
                 tlb->shape.fifo ? "oldest" : "least recently used", trace_name(run->trace, page));
    while ((page = tlb_next(tlb, page)) != REPLAY_NONE)
        buffer_print(story, ", %s", trace_name(run->trace, page));
    buffer_print(story, ".");
}

static void tell_refill(struct buffer *story, const struct run *run,
                        const struct snapshot *snapshot)
{
    const struct tlb *tlb = snapshot->tlb;
    const uint32_t *dropped = tlb->dropped.data;
    for (size_t i = 0; i < tlb->dropped.size / sizeof *dropped; i++)
        buffer_print(story, "At time %u, the TLB drops its entry for page %s, which has left.\n",
                     snapshot->time, trace_name(run->trace, dropped[i]));
    if (snapshot->tlb_hit)
        return;
    buffer_print(story, "At time %u, the TLB gets an entry for page %s", snapshot->time,
                 trace_name(run->trace, snapshot->page));
    for (uint32_t slot = 0; slot < snapshot->step.slot_count; slot++)
        if (snapshot->slots[slot].page == snapshot->page)
            buffer_print(story, " in frame %s", run_frame_name(run, slot));
    if (tlb->replaced != REPLAY_NONE)
        buffer_print(story, ", in place of that for page %s, which was %s",
                     trace_name(run->trace, tlb->replaced),
                     tlb->shape.fifo ? "made first" : "the least recently used");
    buffer_print(story, ".");
    if (tlb->shape.ways <= MOST_LISTED_ENTRIES)
        tell_entries(story, run, tlb);
    buffer_print(story, "\n");
}

void story_tell(struct buffer *story, const struct run *run, const struct snapshot *snapshot)
{
    if (snapshot->tlb)
        tell_lookup(story, run, snapshot);
    for (uint32_t i = 0; i < snapshot->step.event_count;) {
        const struct replay_event *event = &snapshot->events[i];
        bool hand_stood_there = i == 0 && event->kind == REPLAY_STOPPED;
        if (hand_stood_there || (event->kind == REPLAY_WRITTEN && has_partner(snapshot, event))) {
            i++;
        } else if (is_visit(event)) {
            i = (uint32_t)(tell_sweep(story, run, snapshot, event) - snapshot->events);
        } else {
            tell_fate(story, run, snapshot, event);
            i++;
        }
    }
    if (snapshot->tlb)
        tell_refill(story, run, snapshot);
}
