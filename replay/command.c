#include "replay/command.h"

#include "lib/random.h"
#include "lib/replay_abi.h"
#include "lib/string.h"
#include "replay/output.h"
#include "replay/reader/layout.h"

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

static uint32_t parse_base(const char *text)
{
    if (!word_is_among(word_of(text), "10 16"))
        refuse("--base must be 10 or 16, not %s", word_quoted(word_of(text)));
    return strcmp(text, "10") == 0 ? 10 : 16;
}

/* A number stands for itself, and any other text for its hash. */
static uint32_t parse_seed(struct word text)
{
    uint64_t number;
    if (!text.length)
        refuse("--seed needs a number or some text, and is empty");
    if (word_to_decimal(text, &number) && number <= UINT32_MAX)
        return (uint32_t)number;
    number = word_hash(text);
    return (uint32_t)(number ^ number >> 32);
}

static void settle_tlb(struct tlb_shape *tlb, const char *policy)
{
    if (!tlb->entries && (policy || tlb->ways))
        refuse("--tlb-policy and --tlb-ways describe a TLB: give --tlb ENTRIES too");
    if (policy && !word_is_among(word_of(policy), "lru fifo"))
        refuse("--tlb-policy must be lru or fifo, not %s", word_quoted(word_of(policy)));
    tlb->fifo = policy && word_is(word_of(policy), "fifo");
    tlb->ways = tlb->ways ? tlb->ways : MAX(tlb->entries, 1);
    if (tlb->entries % tlb->ways != 0)
        refuse("--tlb %u cannot be divided into sets of --tlb-ways %u", tlb->entries, tlb->ways);
    if (tlb_sets(tlb) > TLB_MOST_SETS)
        refuse("a TLB has at most %u sets, not %u", TLB_MOST_SETS, tlb_sets(tlb));
}

/* A list of frames says how many there are, so --frames may be left out. */
static void imply_frames(struct command *command, const char *option, uint64_t frames)
{
    if (frames > REPLAY_MAX_FRAMES)
        refuse("%s gives more than %u frames", option, REPLAY_MAX_FRAMES);
    if (command->frames != NOT_GIVEN && command->frames != frames)
        refuse("there are %u frames, but %s gives %u", command->frames, option, (uint32_t)frames);
    command->frames = (uint32_t)frames;
}

static void settle_process_frames(struct command *command)
{
    uint64_t sum = 0;
    for (uint32_t i = 0; i < numbers_count(&command->process_frames); i++) {
        if (numbers_at(&command->process_frames, i) == 0)
            refuse("--process-frames must give each process at least one frame");
        sum += numbers_at(&command->process_frames, i);
    }
    if (sum && (command->start || command->random_length != NOT_GIVEN))
        refuse("--process-frames cannot go with --start or --random, which know of no processes");
    if (sum)
        imply_frames(command, "--process-frames", sum);
}

static void settle_frame_numbers(struct command *command)
{
    const struct numbers *names = &command->frame_numbers;
    for (uint32_t i = 0; i < numbers_count(names); i++) {
        uint64_t number = numbers_at(names, i), end;
        for (uint32_t earlier = 0; earlier < i; earlier++)
            if (numbers_at(names, earlier) == number)
                refuse("--frame-numbers has frame %u twice", numbers_at(names, i));
        if (__builtin_mul_overflow(number + 1, command->reading.page_size, &end))
            refuse("with pages of that size, frame %u lies beyond 64 bits", numbers_at(names, i));
    }
    if (numbers_count(names))
        imply_frames(command, "--frame-numbers", numbers_count(names));
}

static void check_combination(const struct command *command)
{
    bool random = command->random_length != NOT_GIVEN;
    int inputs = (command->string.size > 0) + (command->trace != NULL) + random;
    if (inputs == 0 && !command->packed)
        refuse("give a reference string, --trace FILE or --random LENGTH");
    if (inputs > 1)
        refuse("give only one of a reference string, --trace and --random");
    if (command->unlike && (!random || command->start || command->warmup))
        refuse("--exam and --unlike choose a string for empty frames: give --random LENGTH, and "
               "no --start or --warmup");
    if (!random && (command->random_pages != NOT_GIVEN || command->random_writes != NOT_GIVEN))
        refuse("--pages and --writes go with --random");
    if (command->reading.chars && !command->string.size)
        refuse("--chars goes with a reference string");
    if (command->reading.page_size && command->reading.chars)
        refuse("--page-size is for addresses, and cannot go with --chars");
    if (command->reading.columns && !command->trace)
        refuse("--columns names the fields of a file, and goes with --trace");
    if (command->reading.base && random && !command->reading.page_size)
        refuse("with --random, --base is that of the addresses: give --page-size too");
    if (command->quiz && (command->json || command->explain || command->html))
        refuse("--quiz withholds the answers, so it cannot go with --json, --explain or --html");
}

void command_parse(struct command *command, char **arguments)
{
    *command = (struct command){.frames = NOT_GIVEN, .width = DEFAULT_WIDTH};
    command->random_length = command->random_pages = command->random_writes = NOT_GIVEN;
    const char *page_size = NULL, *base = NULL, *seed = "1";
    const char *tlb_policy = NULL, *frame_numbers = NULL, *process_frames = NULL;
    const struct option options[] = {
        {"--policy", .text = &command->policy},
        {"--frames", .number = &command->frames, 1, REPLAY_MAX_FRAMES},
        {"--seed", .text = &seed},
        {"--tlb", .number = &command->tlb.entries, 1, REPLAY_MAX_FRAMES},
        {"--tlb-ways", .number = &command->tlb.ways, 1, REPLAY_MAX_FRAMES},
        {"--tlb-policy", .text = &tlb_policy},
        {"--frame-numbers", .text = &frame_numbers},
        {"--process-frames", .text = &process_frames},
        {"--start", .text = &command->start},
        {"--warmup", .text = &command->warmup},
        {"--trace", .text = &command->trace},
        {"--trace-name", .text = &command->trace_name},
        {"--packed", .text = &command->packed},
        {"--page-size", .text = &page_size},
        {"--base", .text = &base},
        {"--columns", .text = &command->reading.columns},
        {"--chars", &command->reading.chars},
        {"--random", .number = &command->random_length, 1, host_limits.references},
        {"--pages", .number = &command->random_pages, 1, host_limits.pages},
        {"--writes", .number = &command->random_writes, 0, 100},
        {"--unlike", .text = &command->unlike},
        {"--json", &command->json},
        {"--steps", &command->steps},
        {"--explain", &command->explain},
        {"--quiz", &command->quiz},
        {"--for-html", &command->html},
        {"--for-cells", &cells_wanted},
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
    command->seed = command->string_seed = parse_seed(word_of(seed));
    if (page_size)
        command->reading.page_size = parse_page_size(page_size);
    if (base)
        command->reading.base = parse_base(base);
    if (command->reading.columns)
        layout_parse_given(&(struct layout){0}, command->reading.columns);
    numbers_parse(&command->frame_numbers, "--frame-numbers", frame_numbers);
    numbers_parse(&command->process_frames, "--process-frames", process_frames);
    settle_process_frames(command);
    settle_frame_numbers(command);
    settle_tlb(&command->tlb, tlb_policy);
    progress_wanted |= command->progress;
    check_combination(command);
}

bool command_only_makes_string(const struct command *command)
{
    return command->random_length != NOT_GIVEN && !command->policy &&
           command->frames == NOT_GIVEN && !command->json && !command->html && !command->unlike;
}

/* The offsets have numbers of their own, so a seed gives the same pages with any page size. */
static void keep_random_address(const struct reading *how, struct trace *trace, uint32_t page,
                                uint32_t *random)
{
    uint64_t bits = (uint64_t)random_next(random) << 32;
    uint64_t offset = (bits | random_next(random)) % how->page_size;
    uint64_t address;
    if (__builtin_mul_overflow(how->page_size, page, &address) || address + offset < address)
        refuse("so many pages of that size do not fit in 64 bits; give fewer --pages");
    trace_keep_address(trace, word_of(""), address + offset, how->base ? how->base : 10);
}

/* No page follows itself, as such a reference can never fault. */
static void make_random(const struct command *command, struct trace *trace)
{
    uint32_t pages =
        command->random_pages == NOT_GIVEN ? DEFAULT_RANDOM_PAGES : command->random_pages;
    uint32_t writes = command->random_writes == NOT_GIVEN ? 0 : command->random_writes;
    uint32_t random = ~command->string_seed; /* apart from the random policy's numbers */
    uint32_t page = random_below(&random, pages);
    uint32_t offsets = command->string_seed ^ 0x55555555;
    trace_expect(trace, command->random_length);
    format(trace->read_as, sizeof trace->read_as, "%s drawn from the seed",
           command->reading.page_size ? "addresses" : "page numbers");
    for (uint32_t i = 0; i < command->random_length; i++) {
        if (command->reading.page_size)
            keep_random_address(&command->reading, trace, page, &offsets);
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
        if (trace_page(trace, time) == trace_page(trace, trace->preset))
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
    bool pages_are_typed = !command->trace && !how->page_size; /* so --base applies to pages */
    if (command->start)
        read_start(trace, word_of(command->start), pages_are_typed ? how->base : 10);
    if (command->warmup)
        read_string(trace, word_of(command->warmup), "the warm-up", how);
    trace->warmup = trace->length;
    bool shows_all = command->json ? command->explain : command->steps;
    trace->address_room =
        shows_all || command_only_makes_string(command) ? UINT32_MAX : MOST_DRAWN_REFERENCES;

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
