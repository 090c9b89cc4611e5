#include "tools/engine/sweep.h"

#include <string.h>

#include "replay/output.h"
#include "replay/show.h"
#include "tools/engine/stack.h"

#define MOST_LISTED 100 /* references whose distances are given one by one */

/* Those of lru and opt whose sources are as stack.c assumes. make/engine.mk finds that out. */
#ifndef UNEDITED_POLICIES
#define UNEDITED_POLICIES ""
#endif

static struct command command;
static struct trace trace;
static struct run runs[MAX_RUNS];

bool sweep_has_stack(const char *spec)
{
    return word_is_among(word_of(spec), UNEDITED_POLICIES);
}

static void read_input(char **arguments)
{
    command_parse(&command, arguments);
    trace.limits = &host_limits;
    command_read_references(&command, &trace);
    progress_clear();
    progress_wanted = false; /* the launcher counts the runs */
}

void sweep_read(char **arguments)
{
    read_input(arguments);
    trace_write_packed(&trace);
}

/* Ends the list of points at its slash, and reads what the arguments after that ask for. */
static void read_after_points(char **points)
{
    while (*points && strcmp(*points, "/") != 0)
        points++;
    read_input(*points ? points + 1 : points);
    *points = NULL;
}

static void prepare_point(const char *point)
{
    static struct buffer spec;
    struct word rest = word_of(point);
    struct word name = word_take_until(&rest, '@');
    uint64_t frames = NOT_GIVEN;
    if (point[name.length] &&
        (!word_to_decimal(rest, &frames) || !frames || frames > REPLAY_MAX_FRAMES))
        refuse("a number of frames must be from 1 to %u, not %s", REPLAY_MAX_FRAMES, rest.text);
    spec.size = 0;
    buffer_print(&spec, "%.*s", (int)name.length, name.text);
    command.policy = buffer_text(&spec);
    command.frames = (uint32_t)frames;
    run_prepare(runs, &command);
}

void sweep_by_runs(char **points)
{
    read_after_points(points);
    for (; *points; points++) {
        prepare_point(*points);
        run_trace(runs, &trace, NULL);
        json_finish(runs);
        print_flush();
    }
}

void sweep_by_stack(char **points)
{
    read_after_points(points);
    uint32_t most_frames = 1;
    for (char **point = points; *point; point++) {
        prepare_point(*point);
        if (!sweep_has_stack(runs->spec))
            refuse("%s has no stack that gives every size at once", runs->spec);
        most_frames = MAX(most_frames, runs->frames);
    }
    enum stack_order order = runs->policy.needs_future ? STACK_OPT : STACK_LRU;
    struct stack_counts counts = stack_count(order, &trace, most_frames, NULL);
    for (; *points; points++) {
        prepare_point(*points);
        stack_fill_run(&counts, &trace, runs);
        json_finish(runs);
    }
    stack_counts_free(&counts);
}

static const char *gap; /* before the next item of a list */

static void print_number(uint32_t number)
{
    print("%s%u", gap, number);
    gap = ", ";
}

static void print_stack(const char *name, enum stack_order order, bool listed)
{
    gap = "";
    print(", \"%s\": {\"each\": [", name);
    struct stack_counts counts =
        stack_count(order, &trace, command.frames, listed ? print_number : NULL);
    gap = "";
    print("], \"counts\": [");
    for (uint32_t distance = 1; distance <= counts.depth; distance++)
        print_number(counts.distances[distance]);
    print("], \"first_uses\": %u}", trace.page_count - counts.warm_pages);
    stack_counts_free(&counts);
}

void sweep_distances(char **arguments)
{
    read_input(arguments);
    uint32_t references = trace.length - trace.warmup;
    bool listed = references <= MOST_LISTED && trace.page_count <= command.frames;
    print("{\"references\": %u, \"read_as\": ", references);
    json_print_string(trace.read_as);
    for (uint32_t time = trace.warmup; listed && time < trace.length; time++) {
        print("%s", time == trace.warmup ? ", \"each\": [" : ", ");
        json_print_string(trace_name(&trace, trace_page(&trace, time)));
    }
    print("%s", listed ? "]" : "");
    print_stack("opt", STACK_OPT, listed);
    print_stack("lru", STACK_LRU, listed);
    print(", \"depth\": %u}\n", MIN(command.frames, trace.page_count));
}
