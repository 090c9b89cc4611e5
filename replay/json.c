/* --json. docs/replay.md lists the fields. */
#include "replay/engine.h"
#include "replay/output.h"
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

static void print_details(const struct run *run, const struct snapshot *snapshot)
{
    static struct buffer story;
    print(", \"write\": %s", truth(snapshot->time && snapshot->write));
    print_pages(run, "written", snapshot_events(run, snapshot, REPLAY_WRITTEN));
    print_slots(run, snapshot);
    print(run->policy.shows_hand ? ", \"hand\": %u" : ", \"hand\": null", snapshot->step.hand);
    print_pages(run, "order", snapshot_order(snapshot));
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

void json_finish(const struct run *run)
{
    print("%s\"engine\": \"%s\"", has_steps ? "\n], " : "{", engine.name);
    print_text_field("policy", run->policy.spec);
    print(run->policy.variable ? ", \"frames\": null" : ", \"frames\": %u", run->frames);
    print(", \"references\": %u, \"pages\": %u, \"faults\": %u, \"fault_rate\": ", run->references,
          run->trace->page_count, run->faults);
    print_ratio(run->faults, run->references, DECIMALS);
    print(", \"writebacks\": %u, \"mean_frames\": ", run->writebacks);
    print_ratio(run->frame_sum, run->references, DECIMALS);
    print(", \"peak_frames\": %u", run->peak_frames);
    if (run->address)
        print(", \"address\": %zu", (size_t)run->address);
    if (run->command->explain || run->command->html) {
        print_text_field("legend", run->policy.legend);
        print_text_field("order_name", run->policy.order);
        print_text_field("order_legend", run->policy.order_legend);
    }
    print("}\n");
    has_start = has_steps = false;
}
