#include "replay/command.h"

#include "lib/random.h"
#include "lib/replay_abi.h"
#include "lib/string.h"
#include "replay/output.h"

#define DEFAULT_WIDTH        80
#define DEFAULT_RANDOM_PAGES 8

/* Exactly one of `flag`, `text` and `number` says where the option's value goes. */
struct option {
    const char *name;
    bool *flag;
    const char **text;
    uint32_t *number;
    uint32_t least, most;
};

static void set_option(const struct option *option, const char *value)
{
    uint64_t number;
    if (!value)
        refuse("%s needs a value", option->name);
    if (option->text)
        *option->text = value;
    else if (word_to_decimal(word_of(value), &number) && number >= option->least &&
             number <= option->most)
        *option->number = (uint32_t)number;
    else
        refuse("%s must be a number from %u to %u, not %s", option->name, option->least,
               option->most, word_quoted(word_of(value)));
}

/* Takes "--name", "--name VALUE" or "--name=VALUE", and returns what follows. */
static char **take_option(const struct option *options, char **arguments)
{
    const char *argument = *arguments++;
    const char *equals = strchr(argument, '=');
    struct word name = {argument, equals ? (size_t)(equals - argument) : strlen(argument)};
    const struct option *option = options;
    while (option->name && !word_is(name, option->name))
        option++;
    if (!option->name)
        refuse("there is no option %s; --help lists them", word_quoted(name));
    if (option->flag && equals)
        refuse("%s takes no value", option->name);
    if (option->flag)
        *option->flag = true;
    else
        set_option(option, equals ? equals + 1 : *arguments++);
    return arguments;
}

static uint64_t parse_page_size(const char *text)
{
    static const char *const units[][3] = {
        {"", "b", ""}, {"k", "kb", "kib"}, {"m", "mb", "mib"}, {"g", "gb", "gib"}};
    struct word digits = {text, 0};
    while (is_digit((uint8_t)text[digits.length]))
        digits.length++;
    uint64_t size;
    if (word_to_decimal(digits, &size) && size > 0 && size <= UINT32_MAX)
        for (size_t power = 0; power < COUNT_OF(units); power++)
            for (size_t i = 0; i < COUNT_OF(units[0]); i++)
                if (word_is(word_of(text + digits.length), units[power][i]))
                    return size << 10 * power;
    refuse("--page-size must be a size such as 100, 4096 or 4K, not %s",
           word_quoted(word_of(text)));
}

static void check_combination(const struct command *command)
{
    bool random = command->random_length != NOT_GIVEN;
    int inputs = (command->string.size > 0) + (command->trace != NULL) + random;
    if (inputs == 0 && !command->packed)
        refuse("give a reference string, --trace FILE or --random LENGTH");
    if (inputs > 1)
        refuse("give only one of a reference string, --trace and --random");
    if (!random && (command->random_pages != NOT_GIVEN || command->random_writes != NOT_GIVEN))
        refuse("--pages and --writes go with --random");
    if (command->reading.chars && !command->string.size)
        refuse("--chars goes with a reference string");
    if (command->reading.page_size && (command->reading.chars || random))
        refuse("--page-size is for addresses, and cannot go with --%s",
               random ? "random" : "chars");
    if (command->quiz && (command->json || command->explain || command->html))
        refuse("--quiz withholds the answers, so it cannot go with --json, --explain or --html");
}

void command_parse(struct command *command, char **arguments)
{
    *command = (struct command){.frames = NOT_GIVEN, .seed = 1, .width = DEFAULT_WIDTH};
    command->random_length = command->random_pages = command->random_writes = NOT_GIVEN;
    const char *page_size = NULL;
    const struct option options[] = {
        {"--policy", .text = &command->policy},
        {"--frames", .number = &command->frames, 1, REPLAY_MAX_FRAMES},
        {"--seed", .number = &command->seed, 0, UINT32_MAX},
        {"--warmup", .text = &command->warmup},
        {"--trace", .text = &command->trace},
        {"--trace-name", .text = &command->trace_name},
        {"--packed", .text = &command->packed},
        {"--page-size", .text = &page_size},
        {"--chars", &command->reading.chars},
        {"--random", .number = &command->random_length, 1, host_limits.references},
        {"--pages", .number = &command->random_pages, 1, host_limits.pages},
        {"--writes", .number = &command->random_writes, 0, 100},
        {"--json", &command->json},
        {"--steps", &command->steps},
        {"--explain", &command->explain},
        {"--quiz", &command->quiz},
        {"--for-html", &command->html},
        {"--check", &command->check},
        {"--progress", &command->progress},
        {"--width", .number = &command->width, 20, 10000},
        {NULL},
    };
    for (bool options_ended = false; *arguments;) {
        if (options_ended || strncmp(*arguments, "--", 2) != 0)
            buffer_print(&command->string, "%s ", *arguments++);
        else if (strcmp(*arguments, "--") == 0)
            options_ended = *arguments++ != NULL;
        else
            arguments = take_option(options, arguments);
    }
    if (page_size)
        command->reading.page_size = parse_page_size(page_size);
    progress_wanted |= command->progress;
    check_combination(command);
}

/* No page follows itself, as such a reference can never fault. */
static void make_random(const struct command *command, struct trace *trace)
{
    uint32_t pages =
        command->random_pages == NOT_GIVEN ? DEFAULT_RANDOM_PAGES : command->random_pages;
    uint32_t writes = command->random_writes == NOT_GIVEN ? 0 : command->random_writes;
    uint32_t random = ~command->seed; /* apart from the random policy's numbers */
    uint32_t page = random_below(&random, pages);
    trace_expect(trace, command->random_length);
    for (uint32_t i = 0; i < command->random_length; i++) {
        trace_add_number(trace, page, random_below(&random, 100) < writes);
        page = (page + 1 + random_below(&random, pages - 1)) % pages;
    }
}

/* A warm-up of one long word is one page if the references go on to use that page. */
static void check_lone_warmup(const struct command *command, const struct trace *trace)
{
    if (!string_is_lone_run(word_of(command->warmup), &command->reading))
        return;
    for (uint32_t time = trace->warmup; time < trace->length; time++)
        if (trace_page(trace, time) == 0)
            return;
    refuse_lone_run(word_of(command->warmup), "the warm-up");
}

void command_read_references(struct command *command, struct trace *trace)
{
    if (command->packed) {
        trace_read_packed(trace, command->packed);
        return;
    }
    const struct reading *how = &command->reading;
    if (command->warmup)
        read_string(trace, word_of(command->warmup), "the warm-up", how);
    trace->warmup = trace->length;

    const char *source = "the reference string";
    struct word string = word_of(buffer_text(&command->string));
    if (command->trace) {
        source = command->trace_name ? command->trace_name : command->trace;
        read_trace(trace, command->trace, source, how);
    } else if (command->random_length != NOT_GIVEN) {
        make_random(command, trace);
    } else if (word_is(string, "- ")) {
        source = "standard input";
        read_string_file(trace, "-", source, how);
    } else if (string_is_lone_run(string, how)) {
        refuse_lone_run(string, source);
    } else {
        read_string(trace, string, source, how);
    }
    if (trace->length == trace->warmup)
        refuse("%s holds no references", source);
    if (command->warmup)
        check_lone_warmup(command, trace);
}
