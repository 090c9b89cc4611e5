/* The replay command, from its arguments to its last line. */
#include "lib/string.h"
#include "replay/engine.h"
#include "replay/exam.h"
#include "replay/output.h"
#include "replay/processes.h"
#include "replay/show.h"

/* Beyond these, the table is printed only on request. */
#define TABLE_REFERENCES 100
#define TABLE_ROWS       32

static bool with_table;
static struct buffer story;

static void print_story(const struct run *run)
{
    for (char *line = buffer_text(&story), *end; (end = strchr(line, '\n')); line = end + 1) {
        *end = '\0';
        print_wrapped(line, run->command->width, 4);
    }
    story.size = 0;
}

/* The sentences wait for the end of the table, if there is one. */
static void show_step(const struct run *run, const struct snapshot *snapshot)
{
    if (with_table)
        table_add(run, snapshot);
    if (run->command->explain)
        story_tell(&story, run, snapshot);
    if (!with_table)
        print_story(run);
}

static void print_references(const struct trace *trace, uint32_t width)
{
    struct buffer line = {0};
    for (uint32_t time = trace->warmup; time < trace->length; time++) {
        const struct address *address = trace_address(trace, time - trace->warmup);
        buffer_print(&line, "%s%s ",
                     address ? address->typed : trace_name(trace, trace_page(trace, time)),
                     trace_writes(trace, time) ? ":w" : "");
    }
    print_wrapped(buffer_text(&line), width, 0);
    buffer_free(&line);
}

static void print_convention(const struct run *run)
{
    char line[128];
    format(line, sizeof line, "Convention: %s", convention_of(run));
    if (convention_of(run)[0])
        print_wrapped(line, run->command->width, 4);
}

static void replay_as_text(struct run *run, struct trace *trace)
{
    const struct command *command = run->command;
    uint32_t rows = process_count ? run->frames : MIN(run->frames, trace->page_count);
    bool small = trace->length - trace->warmup <= TABLE_REFERENCES && rows <= TABLE_ROWS;
    with_table = small || command->steps || command->quiz;

    print("%s", run->spec);
    if (!run->policy.variable)
        print(" with %u frame%s", run->frames, run->frames == 1 ? "" : "s");
    print(" (%s engine)\n", engine.name);
    if (with_table && command->random_length != NOT_GIVEN)
        print_references(trace, command->width);

    run_trace(run, trace, with_table || command->explain ? show_step : NULL);
    if (with_table)
        table_finish(run);
    print_convention(run);
    if (story.size) {
        print("\n");
        print_story(run);
    }
    if (command->quiz) {
        print("\n");
        print_wrapped("Fill in the table and count the faults. The same command without --quiz "
                      "gives the answers.",
                      command->width, 0);
    } else {
        summary_print(run);
    }
}

/* Several policies give a list of objects. */
static void replay_as_json(struct run *runs, uint32_t count, struct trace *trace)
{
    const struct command *command = runs->command;
    bool with_steps = command->steps || command->explain || command->html;
    for (uint32_t i = 0; i < count; i++) {
        print("%s", count == 1 ? "" : i == 0 ? "[" : ",");
        run_trace(&runs[i], trace, with_steps ? json_add : NULL);
        json_finish(&runs[i]);
    }
    print("%s", count == 1 ? "" : "]\n");
}

static void check_start(const struct run *run, const struct trace *trace)
{
    if (!run->policy.variable && trace->preset > run->frames)
        refuse("--start fills %u frames, and --frames gives only %u", trace->preset, run->frames);
    if (trace->hand && !run->policy.shows_hand)
        note("%s has no hand, so the > of --start is ignored. The leftmost page is the oldest",
             run->spec);
}

uint32_t replay_prepare(struct run runs[MAX_RUNS], struct command *command, struct trace *trace)
{
    uint32_t count = run_prepare(runs, command);
    if (command->html && count > 1)
        refuse("--html draws one policy, and --policy names %u", count);
    if (command->unlike)
        exam_choose_string(command, runs, count);
    command_read_references(command, trace);
    tlb_check(&command->tlb, trace);
    if (numbers_count(&command->process_frames))
        processes_find(command, trace);
    if (command->packed)
        return count; /* whoever packed it has done the rest */

    uint32_t references = trace->length - trace->warmup;
    if ((command->quiz || command->html) && references > MOST_DRAWN_REFERENCES)
        refuse("--%s draws at most %u references, and there are %u",
               command->quiz ? "quiz" : "html", MOST_DRAWN_REFERENCES, references);
    for (uint32_t i = 0; i < count; i++) {
        check_start(&runs[i], trace);
        convention_note_tick(&runs[i], references);
    }
    convention_note_names(command->policy);
    return count;
}

static void replay_all(struct command *command, struct trace *trace)
{
    static struct run runs[MAX_RUNS];
    uint32_t count = replay_prepare(runs, command, trace);
    if (command->json || command->html) {
        replay_as_json(runs, count, trace);
        return;
    }
    for (uint32_t i = 0; i < count; i++) {
        print("%s", i ? "\n" : "");
        replay_as_text(&runs[i], trace);
    }
    if (count > 1 && !command->quiz)
        summary_compare(runs, count);
}

void replay_main(char **arguments, const struct trace_limits *limits)
{
    static struct command command;
    static struct trace trace;
    command_parse(&command, arguments);
    trace.limits = limits;
    if (command_only_makes_string(&command)) {
        command_read_references(&command, &trace);
        print_references(&trace, command.width);
    } else {
        replay_all(&command, &trace);
    }
    print_flush();
}
