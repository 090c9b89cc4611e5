/* The replay command, from its arguments to its last line. */
#include "lib/string.h"
#include "replay/engine.h"
#include "replay/output.h"
#include "replay/show.h"

/* Beyond these, the table is printed only on request. */
#define TABLE_REFERENCES 100
#define TABLE_ROWS       32

#define MOST_DRAWN_REFERENCES 1000 /* in a quiz or a web page */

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
    for (uint32_t time = trace->warmup; time < trace->length; time++)
        buffer_print(&line, "%s%s ", trace_name(trace, trace_page(trace, time)),
                     trace_writes(trace, time) ? ":w" : "");
    print_wrapped(buffer_text(&line), width, 0);
    buffer_free(&line);
}

static void print_summary(const struct run *run)
{
    print("\nreferences   %u\nfaults       %u\nfault rate   ", run->references, run->faults);
    print_ratio(100ull * run->faults, run->references, run->references > 10000 ? 4 : 1);
    print("%%\nwrite-backs  %u\nmean frames  ", run->writebacks);
    print_ratio(run->frame_sum, run->references, 2);
    print("\n");
}

static void replay_as_text(struct run *run, struct trace *trace)
{
    const struct command *command = run->command;
    bool small = trace->length - trace->warmup <= TABLE_REFERENCES &&
                 MIN(run->frames, trace->page_count) <= TABLE_ROWS;
    with_table = small || command->steps || command->quiz;

    print("%s", run->policy.spec);
    if (!run->policy.variable)
        print(" with %u frame%s", run->frames, run->frames == 1 ? "" : "s");
    print(" (%s engine)\n", engine.name);
    if (with_table && command->random_length != NOT_GIVEN)
        print_references(trace, command->width);

    run_trace(run, trace, with_table || command->explain ? show_step : NULL);
    if (with_table)
        table_finish(run);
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
        print_summary(run);
    }
}

void replay_check_display(const struct run *run, const struct trace *trace)
{
    const struct command *command = run->command;
    uint32_t references = trace->length - trace->warmup;
    if ((command->quiz || command->html) && references > MOST_DRAWN_REFERENCES)
        refuse("--%s draws at most %u references, and there are %u",
               command->quiz ? "quiz" : "html", MOST_DRAWN_REFERENCES, references);
}

void replay_main(char **arguments, const struct trace_limits *limits)
{
    static struct command command;
    static struct trace trace;
    struct run run;
    command_parse(&command, arguments);
    trace.limits = limits;

    bool only_a_string = command.random_length != NOT_GIVEN && !command.policy &&
                         command.frames == NOT_GIVEN && !command.json && !command.html;
    if (!only_a_string)
        run_prepare(&run, &command);
    command_read_references(&command, &trace);
    if (only_a_string) {
        print_references(&trace, command.width);
    } else if (command.json || command.html) {
        replay_check_display(&run, &trace);
        run_trace(&run, &trace, command.steps || command.explain || command.html ? json_add : NULL);
        json_finish(&run);
    } else {
        replay_check_display(&run, &trace);
        replay_as_text(&run, &trace);
    }
    print_flush();
}
