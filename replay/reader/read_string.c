/* Reference strings: "7 0 1", "S={7,0,1}", "ω = c a:w d", "1, 2, ..., 6". */
#include "lib/string.h"
#include "replay/output.h"
#include "replay/reader/items.h"
#include "replay/reader/lines.h"
#include "replay/reader/pasted.h"
#include "replay/reader/read.h"
#include "replay/reader/shape.h"

#define LIKELY_ADDRESS 0x1000 /* a hexadecimal from here on is seldom meant as a page number */

/* An item that is read as it stands, though it may have been meant otherwise. */
struct oddity {
    bool (*shows_in)(struct word page, const struct reference *number); /* NULL for a name */
    const char *remark;
};

struct string_reader {
    struct items items;
    struct intake intake;
    struct shape shape;
    uint32_t count;
    uint32_t oddities_noted; /* a bit for each */

    struct reference latest[2]; /* the numbers just before this item, the last one first */
    uint32_t latest_count;
    bool after_ellipsis;
};

/* Slides mark a write in many ways. Here each makes another page's name. */
static bool has_write_mark(struct word page, const struct reference *number)
{
    for (size_t length = 1; !number && length < MIN(page.length, sizeof "(w)"); length++)
        if (word_is_among(word_after(page, page.length - length), "(w) (r) [w] [r] /w /r ^w ʷ *"))
            return true;
    return word_starts_with(page, "w(") ||
           (word_starts_with(page, "w") && is_digit(word_first(word_after(page, 1))));
}

static bool has_dashes(struct word page, const struct reference *number)
{
    uint32_t dashes = 0;
    uint32_t too_many = page.length == strlen("A-B") ? 1 : 2;
    while (page.length)
        dashes += is_dash(word_take(&page));
    return dashes >= too_many;
}

static bool looks_like_address(struct word page, const struct reference *number)
{
    return number && !number->is_address && word_has_0x(page) && number->number >= LIKELY_ADDRESS;
}

static const struct oddity oddities[] = {
    {has_write_mark, "a page's name; a write to page 2 is 2:w, and a read is just 2"},
    {has_dashes, "one page's name; put spaces or commas between pages"},
    {looks_like_address, "a page number; for addresses, give --page-size 4K"},
};

static void note_oddities(struct string_reader *reader, struct word page,
                          const struct reference *number)
{
    for (uint32_t i = 0; i < COUNT_OF(oddities); i++) {
        if (reader->oddities_noted & 1u << i || !oddities[i].shows_in(page, number))
            continue;
        reader->oddities_noted |= 1u << i;
        note("%s: %s is taken as %s", reader->intake.source, word_quoted(page), oddities[i].remark);
    }
}

static _Noreturn void refuse_item(const struct string_reader *reader, struct word item,
                                  const char *expected, const char *advice)
{
    refuse("%s, line %u, item %u: expected %s, but found %s%s", reader->intake.source,
           reader->items.line, reader->count + 1, expected, word_quoted(item), advice);
}

static _Noreturn void refuse_ellipsis(const struct string_reader *reader)
{
    refuse_item(reader, word_of(ELLIPSIS), "a page",
                ". An ellipsis stands for even steps between two numbers, as in 2, 4, ..., 10");
}

static uint64_t distance(uint64_t from, uint64_t to)
{
    return from < to ? to - from : from - to;
}

/* The step is 1, unless the two numbers before the ellipsis lead towards `end` by another. */
static void fill_ellipsis(struct string_reader *reader, const struct reference *end)
{
    struct reference each = reader->latest[0];
    uint64_t before = reader->latest[1].number;
    bool up = each.number < end->number;
    bool has_step =
        reader->latest_count > 1 && before != each.number && (before < each.number) == up;
    uint64_t step = has_step ? distance(before, each.number) : 1;
    uint64_t span = distance(each.number, end->number);
    if (span == 0 || span % step != 0 || each.write != end->write)
        refuse_ellipsis(reader);
    if (!has_step || step > 1)
        note("%s: the ellipsis is taken as steps of %llu from %llu to %llu", reader->intake.source,
             (unsigned long long)step, (unsigned long long)each.number,
             (unsigned long long)end->number);
    trace_expect(reader->intake.trace, (uint32_t)MIN(span / step, UINT32_MAX));
    each.typed = word_of("");
    while ((each.number += up ? step : -step) != end->number)
        intake_add(&reader->intake, &each);
    reader->latest_count = 0;
    reader->after_ellipsis = false;
}

/* An address may also be written as in assembly language: 0A5CH. */
static bool read_number(const struct reading *how, struct word page, struct reference *number)
{
    if (reference_read(number, page, 10, how))
        return true;
    number->base = 16;
    return how->page_size && word_is(word_after(page, page.length - 1), "h") &&
           word_to_hex((struct word){page.text, page.length - 1}, &number->number);
}

static void add_number(struct string_reader *reader, const struct reference *number)
{
    if (reader->after_ellipsis)
        fill_ellipsis(reader, number);
    intake_add(&reader->intake, number);
    reader->latest[1] = reader->latest[0];
    reader->latest[0] = *number;
    reader->latest_count++;
}

static bool is_unprintable(uint32_t c)
{
    return !is_printable(c);
}

static void add_name(struct string_reader *reader, struct word item, struct word name, bool write)
{
    uint64_t number;
    const char *advice = "";
    if (word_to_hex(name, &number) && word_has(name, is_letter))
        advice = ". If the numbers are hexadecimal, give --base 16";
    if (reader->intake.how->page_size)
        refuse_item(reader, item, "an address of at most 64 bits", advice);
    if (is_digit(word_first(name)) || starts_with_error_cell(name))
        refuse_item(reader, item, "a page number such as 7 or 0x1f (7:w is a write)", advice);
    if (word_contains(name, ":"))
        refuse_item(reader, item, "a page, with :w or :r or nothing after it", "");
    if (!word_has(name, is_any_letter) || word_has(name, is_unprintable))
        refuse_item(reader, item, "a page number, or a name with a letter in it", "");
    if (name.length > MAX_NAME_LENGTH)
        refuse_item(reader, item, "a name of at most 64 bytes", "");
    if (reader->after_ellipsis)
        refuse_ellipsis(reader);
    trace_add_name(reader->intake.trace, name, write);
    shape_add_name(&reader->shape, name);
    reader->intake.names++;
    reader->latest_count = 0;
}

static void add_item(struct string_reader *reader, struct word item)
{
    if (word_is(item, ELLIPSIS)) {
        if (reader->count == 0 || items_end_here(&reader->items))
            note("%s: the ellipsis at the %s is taken as no references", reader->intake.source,
                 reader->count ? "end" : "start");
        else if (reader->latest_count == 0 || reader->after_ellipsis)
            refuse_ellipsis(reader);
        else
            reader->after_ellipsis = true;
        return;
    }
    const struct reading *how = reader->intake.how;
    struct word page = item;
    struct reference number = {.write = word_take_access(&page), .is_address = how->page_size};
    bool is_number = read_number(how, page, &number);
    if (is_number)
        add_number(reader, &number);
    else
        add_name(reader, item, page, number.write);
    note_oddities(reader, page, is_number ? &number : NULL);
    reader->count++;
}

static void add_characters(struct string_reader *reader, struct word run)
{
    while (run.length) {
        struct word item = run;
        word_take(&run);
        if (word_first(run) == ':')
            run = word_after(run, MIN(2, run.length));
        item.length = (size_t)(run.text - item.text);
        add_item(reader, item);
    }
}

void read_string(struct trace *trace, struct word text, const char *source,
                 const struct reading *how)
{
    struct string_reader reader = {.intake = {trace, how, source, trace->page_count}};
    items_open(&reader.items, text);
    struct word label = reader.items.label;
    if (label.length && label.text[label.length - 1] == ':')
        note("%s: %s is taken as a label", source, word_quoted(label));
    for (struct word item; items_next(&reader.items, &item);) {
        shape_add(&reader.shape, item, reader.items.line);
        (how->chars ? add_characters : add_item)(&reader, item);
    }
    if (reader.after_ellipsis)
        refuse_ellipsis(&reader);
    if (reader.items.part)
        note("%s: marks such as (a) and 1. are taken as the parts of a question", source);
    shape_doubt(&reader.shape, &reader.intake);
    intake_finish(&reader.intake, how->chars ? ", one for each character" : "");
    if (!reader.oddities_noted)
        intake_doubt_string(&reader.intake);
    items_close(&reader.items);
}

bool string_is_lone_run(struct word text, const struct reading *how)
{
    if (how->chars || how->page_size)
        return false;
    struct items items;
    struct word item = {0};
    items_open(&items, text);
    bool lone = items_next(&items, &item) && items_end_here(&items) && is_run(item);
    items_close(&items);
    return lone;
}

void refuse_lone_run(struct word text, const char *source)
{
    refuse("%s is ambiguous: %s could be one page, or a page for each character. Give --chars for "
           "the latter, or end it with a comma for the former",
           source, word_quoted(word_trimmed(text)));
}

void read_string_file(struct trace *trace, const char *path, const char *source,
                      const struct reading *how)
{
    struct lines lines;
    struct buffer all = {0};
    uint32_t skipped = 0;
    lines_open(&lines, path, source);
    for (struct word line; lines_next(&lines, &line);) {
        word_take_while(&line, is_space);
        bool says_nothing = !line.length || (line.text[0] == '#' && !starts_with_error_cell(line));
        skipped = says_nothing ? skipped + 1 : 0;
        lines_check_skipped(&lines, skipped);
        if (!says_nothing)
            buffer_add(&all, line);
        *(char *)buffer_extend(&all, 1) = '\n';
        if (all.size > LONGEST_TEXT)
            refuse("%s is too long for a reference string; give it with --trace", source);
    }
    lines_close(&lines);
    struct word text = {buffer_text(&all), all.size};
    if (string_is_lone_run(text, how))
        refuse_lone_run(text, source);
    read_string(trace, text, source, how);
    buffer_free(&all);
}
