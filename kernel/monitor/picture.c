/* The state of the machine as one JSON object. web/src/picture.ts names its fields. */
#include "arch/x86/emulator.h"
#include "kernel/monitor/protocol.h"
#include "kernel/options/options.h"
#include "kernel/process/sched.h"
#include "lib/format.h"
#include "mm/observers/inspect.h"

#define MOST_MAPPINGS 32 /* that are described, of one frame */

static char piece[512];
static uint16_t length;

static void flush(void)
{
    emulator_send(MONITOR_PICTURE, piece, length);
    length = 0;
}

static void put(char c, void *context)
{
    if (length == sizeof piece)
        flush();
    piece[length++] = c;
}

static PRINTF_LIKE(1, 2) void say(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    format_to(put, NULL, text, args);
    va_end(args);
}

static void say_text(const char *text)
{
    put('"', NULL);
    for (; *text; text++)
        if ((uint8_t)*text < ' ' || *text == '"' || *text == '\\')
            say("\\u%04x", *text);
        else
            put(*text, NULL);
    put('"', NULL);
}

/* What goes before an item of a list, given how many came before it. */
static const char *comma(uint32_t earlier)
{
    return earlier ? "," : "";
}

static void say_counters(void)
{
    const struct vm_stats *stats = inspect_stats();
    uint32_t count = 0;
#define SAY(name, meaning) say("%s\"" #name "\":%llu", comma(count++), stats->name);
    VM_COUNTERS(SAY)
    VM_GAUGES(SAY)
#undef SAY
}

static void say_options(void)
{
    for (const struct option *option = option_table; option->name; option++) {
        struct option_info info;
        option_describe(option, &info);
        say("%s\"%s\":", comma(option - option_table), info.name);
        say_text(info.value);
    }
}

static void say_policies(void)
{
    uint32_t count = 0;
    for (const struct policy *each = policy_next(NULL); each; each = policy_next(each)) {
        say("%s{\"needs_future\":%u,\"name\":", comma(count++), each->needs_future);
        say_text(each->name);
        say("}");
    }
}

static void say_processes(void)
{
    uint32_t count = 0;
    list_for_each(process, &all_processes, struct process, link) {
        if (!process->space)
            continue;
        struct process_info info = {0};
        inspect_space(process->space, &info);
        say("%s{\"pid\":%d,\"state\":\"%s\",\"resident\":%u,\"working_set\":%u,\"faults\":%u,"
            "\"name\":",
            comma(count++), process->pid, process_state_name(process), info.resident,
            info.working_set, info.faults);
        say_text(process->name);
        say("}");
    }
}

/* A frame is its owner's pid and a letter for each flag, such as "7urd". */
static void say_frames(void)
{
    static const char letters[] = "urdpbshl"; /* for the FRAME_INFO_ bits, from the lowest */
    for (uint32_t index = 0; index < vm_settings.frames; index++) {
        struct frame_info frame = inspect_frame(index);
        say("%s\"%d", comma(index), frame.pid);
        for (unsigned bit = 0; letters[bit]; bit++)
            if (frame.flags >> bit & 1)
                put(letters[bit], NULL);
        put('"', NULL);
    }
}

static void say_detail(uint32_t index)
{
    struct mapping_info mappings[MOST_MAPPINGS];
    uint32_t count = inspect_mappings(index, mappings, MOST_MAPPINGS);
    say("\"%u\":{\"address\":%u,\"mappings\":[", index, inspect_frame_address(index));
    for (uint32_t i = 0; i < MIN(count, MOST_MAPPINGS); i++) {
        say("%s{\"pid\":%d,\"address\":%u,\"entry\":%u,\"region\":", comma(i), mappings[i].pid,
            mappings[i].address, mappings[i].entry);
        say_text(mappings[i].region);
        say("}");
    }
    say("],\"mapping_count\":%u}", count);
}

void monitor_send_picture(uint32_t first, uint32_t count)
{
    sched_account();
    say("{\"counters\":{");
    say_counters();
    say("},\"options\":{");
    say_options();
    say("},\"policies\":[");
    say_policies();
    say("],\"processes\":[");
    say_processes();
    say("],\"frames\":[");
    say_frames();
    say("],\"details\":{");
    for (uint32_t index = first; index < vm_settings.frames && index - first < count; index++) {
        say("%s", comma(index - first));
        say_detail(index);
    }
    say("}}");
    flush();
    emulator_send(MONITOR_PICTURE, NULL, 0);
}
