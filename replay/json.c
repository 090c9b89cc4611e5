/* --json. docs/replay.md lists the fields. */
#include "replay/engine.h"
#include "replay/output.h"
#include "replay/processes.h"
#include "replay/show.h"

#define DECIMALS 10

static bool has_start, has_steps;

void json_print_string(const char *text)
{
    print("\"");
    for (; *text; text++) {
        if ((uint8_t)*text < ' ')
            print("\\u%04x", *text);
        else
            print(*text == '"' || *text == '\\' ? "\\%c" : "%c", *text);
    }
    print("\"");
}

static void print_text_field(const char *name, const char *text)
{
    print(", \"%s\": ", name);
    json_print_string(text);
}

static const char *truth(bool value)
{
    return value ? "true" : "false";
}

static void print_pages(const struct run *run, const char *name, struct page_list list)
{
    print(", \"%s\": [", name);
    for (uint32_t i = 0; i < list.count; i++) {
        print("%s", i ? ", " : "");
        json_print_string(trace_name(run->trace, list.pages[i]));
    }
    print("]");
}

static void print_slots(const struct run *run, const struct snapshot *snapshot)
{
    print(", \"slots\": [");
    for (uint32_t i = 0; i < snapshot->step.slot_count; i++) {
        const struct replay_slot *slot = &snapshot->slots[i];
        print("%s%s", i ? ", " : "", slot->page == REPLAY_NONE ? "null" : "{\"page\": ");
        if (slot->page == REPLAY_NONE)
            continue;
        json_print_string(trace_name(run->trace, slot->page));
        print_text_field("state", slot->state);
        print("}");
    }
    print("]");
}

static void print_translation(const struct run *run, const struct snapshot *snapshot)
{
    struct translation translation = snapshot_translation(run, snapshot);
    print_text_field("address", snapshot->address->typed);
    print_text_field("offset", translation.offset);
    print(translation.frame[0] ? ", \"frame\": %u" : ", \"frame\": null", translation.frame_number);
    print_text_field("physical", translation.physical);
}

static void print_details(const struct run *run, const struct snapshot *snapshot)
{
    static struct buffer story;
    print(", \"write\": %s", truth(snapshot->time && snapshot->write));
    print_pages(run, "written", snapshot_events(run, snapshot, REPLAY_WRITTEN));
    print_slots(run, snapshot);
    print(run->policy.shows_hand ? ", \"hand\": %u" : ", \"hand\": null", snapshot->step.hand);
    print_pages(run, "order", snapshot_order(snapshot));
    if (snapshot->address)
        print_translation(run, snapshot);
    if (snapshot->tlb)
        print(", \"tlb_hit\": %s", truth(snapshot->tlb_hit));
    story.size = 0;
    story_tell(&story, run, snapshot);
    story.size -= story.size > 0;
    print_text_field("explanation", buffer_text(&story));
}

void json_add(const struct run *run, const struct snapshot *snapshot)
{
    bool details = run->command->explain || run->command->html;
    if (snapshot->time == 0) {
        if (!details)
            return;
        print("{\"start\": {\"page\": null");
        has_start = true;
    } else {
        print("%s\n{\"page\": ", has_steps ? "," : has_start ? ", \"steps\": [" : "{\"steps\": [");
        json_print_string(trace_name(run->trace, snapshot->page));
        has_steps = true;
    }
    print(", \"fault\": %s", truth(snapshot->fault));
    print_pages(run, "evicted", snapshot_events(run, snapshot, REPLAY_EVICTED));
    print_pages(run, "resident", snapshot_resident(run, snapshot));
    if (details)
        print_details(run, snapshot);
    print("}");
}

static void print_tlb(const struct run *run)
{
    const struct tlb_shape *tlb = &run->command->tlb;
    print(", \"tlb_entries\": %u, \"tlb_ways\": %u", tlb->entries, tlb->ways);
    print_text_field("tlb_policy", tlb->fifo ? "fifo" : "lru");
    print(", \"tlb_hits\": %u", run->tlb_hits);
}

static void print_processes(void)
{
    for (const struct process *each = processes; each < processes + process_count; each++) {
        print("%s{\"id\": ", each == processes ? ", \"processes\": [" : ", ");
        json_print_string(each->id);
        print(", \"frames\": %u, \"references\": %u, \"faults\": %u}", each->frames,
              each->references, each->faults);
    }
    print("]");
}

static void print_frame_names(const struct run *run)
{
    for (uint32_t slot = 0; slot < run->frames; slot++)
        print("%s\"%s\"", slot ? ", " : ", \"frame_names\": [", run_frame_name(run, slot));
    print("]");
}

void json_finish(const struct run *run)
{
    print("%s\"engine\": \"%s\"", has_steps ? "\n], " : "{", engine.name);
    print_text_field("policy", run->spec);
    print(run->policy.variable ? ", \"frames\": null" : ", \"frames\": %u", run->frames);
    print(", \"references\": %u, \"pages\": %u, \"faults\": %u", run->references,
          run->trace->page_count, run->faults);
    print(", \"fault_rate\": %s", ratio_text(run->faults, run->references, DECIMALS));
    print(", \"hits\": %u, \"writebacks\": %u", run_hits(run), run->writebacks);
    print(", \"mean_frames\": %s", ratio_text(run->frame_sum, run->references, DECIMALS));
    print(", \"peak_frames\": %u", run->peak_frames);
    print(", \"replacements\": %u", run->replacements);
    print_text_field("read_as", run->trace->read_as);
    if (run->command->tlb.entries)
        print_tlb(run);
    if (process_count)
        print_processes();
    if (run->address)
        print(", \"address\": %zu", (size_t)run->address);
    if (run->command->explain || run->command->html) {
        print_text_field("legend", run->policy.legend);
        print_text_field("order_name", run->policy.order);
        print_text_field("order_legend", run->policy.order_legend);
        print_text_field("convention", convention_of(run));
        print_text_field("start_legend", table_time_0(run));
        print_text_field("frames_legend", table_owners(run));
        if (numbers_count(&run->command->frame_numbers))
            print_frame_names(run);
    }
    print("}\n");
    has_start = has_steps = false;
}
