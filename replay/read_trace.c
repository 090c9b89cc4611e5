/*
 * Trace files. Every line is a page number, or else every line is an access:
 *
 *     417    417:w                             a page, read or written
 *     0041f7a0 R    W 0041f7a0                 an address in hexadecimal
 *     s 0x1fffff50 1    I  0401ab70,3          the same, with a third field to ignore
 */
#include "replay/lines.h"
#include "replay/output.h"
#include "replay/read.h"

#define MAX_FIELDS     3
#define MAX_HEADINGS   3
#define PROGRESS_LINES (1u << 22)

enum form {
    FORM_UNKNOWN,
    FORM_PAGES,
    FORM_ACCESSES
};
enum access {
    ACCESS_NONE,
    ACCESS_READ,
    ACCESS_WRITE
};

struct fields {
    struct word field[MAX_FIELDS];
    uint32_t count; /* may be more than are kept */
};

struct heading {
    uint64_t line;
    char quoted[64];
};

struct trace_reader {
    struct trace *trace;
    struct lines lines;
    uint64_t page_size;
    enum form form; /* that of the first reference */
    struct heading headings[MAX_HEADINGS];
    uint32_t heading_count;
};

/* The bytes of the separator that `rest` starts with, or 0. */
static size_t separator_length(struct word rest)
{
    uint8_t first = (uint8_t)rest.text[0];
    if (first < 0x80)
        return first == ' ' || first == ',' || first == ';' || first == '"' || first == '|' ||
               is_space(first);
    struct word after = rest;
    return is_space(word_take(&after)) ? rest.length - after.length : 0;
}

static void split(struct word rest, struct fields *fields)
{
    static const bool may_separate[256] = {
        [0 ... ' '] = true, ['"'] = true, ['#'] = true,           [','] = true,
        [';'] = true,       ['|'] = true, [0x80 ... 0xff] = true,
    };
    fields->count = 0;
    while (rest.length && rest.text[0] != '#') {
        size_t length = 0;
        size_t gap = 0;
        for (; length < rest.length; length++) {
            if (!may_separate[(uint8_t)rest.text[length]])
                continue;
            gap = separator_length(word_after(rest, length));
            if (gap || rest.text[length] == '#')
                break;
        }
        if (length && fields->count++ < MAX_FIELDS)
            fields->field[fields->count - 1] = (struct word){rest.text, length};
        rest = word_after(rest, length + gap);
    }
}

/* I is Valgrind's instruction fetch, and M its load and store in one. */
static enum access access_of(struct word field)
{
    if (field.length == 1 && is_letter((uint8_t)field.text[0])) {
        int letter = field.text[0] | 0x20;
        if (letter == 'r' || letter == 'l' || letter == 'i')
            return ACCESS_READ;
        return letter == 'w' || letter == 's' || letter == 'm' ? ACCESS_WRITE : ACCESS_NONE;
    }
    if (word_is(field, "read") || word_is(field, "load"))
        return ACCESS_READ;
    return word_is(field, "write") || word_is(field, "store") ? ACCESS_WRITE : ACCESS_NONE;
}

/* Blank lines, the LIRS traces' stars and Valgrind's messages. */
static bool is_skipped(const struct fields *fields)
{
    const struct word *first = &fields->field[0];
    return fields->count == 0 ||
           (fields->count == 1 && first->length == 1 && *first->text == '*') ||
           (first->length >= 2 && first->text[0] == '=' && first->text[1] == '=');
}

/* With a page size, a lone number is an address, as it is in a reference string. */
static bool take_page(struct trace_reader *reader, const struct fields *fields)
{
    if (fields->count != 1)
        return false;
    struct word field = fields->field[0];
    bool write = word_take_access(&field);
    uint64_t size = reader->page_size;
    uint64_t number;
    if (!(size && word_has_0x(field) ? word_to_hex : word_to_decimal)(field, &number))
        return false;
    trace_add_number(reader->trace, size ? number / size : number, write);
    return true;
}

static bool take_access(struct trace_reader *reader, const struct fields *fields)
{
    if (fields->count < 2 || fields->count > MAX_FIELDS)
        return false;
    uint64_t address;
    enum access access;
    if (word_to_hex(fields->field[0], &address))
        access = fields->count == 2 ? access_of(fields->field[1]) : ACCESS_NONE;
    else if (word_to_hex(fields->field[1], &address))
        access = access_of(fields->field[0]);
    else
        return false;
    if (access == ACCESS_NONE)
        return false;
    uint64_t page = reader->page_size ? address / reader->page_size : address / PAGE_SIZE;
    trace_add_number(reader->trace, page, access == ACCESS_WRITE);
    return true;
}

/* What a spreadsheet or a script leaves where it has no number. */
static bool is_missing_value(struct word field)
{
    static const char *const spellings[] = {"nan", "inf", "infinity", "n/a", "na", "null", "none"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (word_is(field, spellings[i]))
            return true;
    return false;
}

/* A heading has words in it, and could not be a reference with a slip of the finger. */
static bool is_heading(struct word line, const struct fields *fields)
{
    bool has_word = false;
    bool has_access = false;
    for (uint32_t i = 0; i < MIN(fields->count, MAX_FIELDS); i++) {
        struct word field = fields->field[i];
        uint64_t number;
        if (word_has_0x(field) || is_missing_value(field))
            return false;
        has_access |= access_of(field) != ACCESS_NONE;
        has_word |=
            field.length > 1 && !word_to_hex(field, &number) && word_has(field, is_any_letter);
    }
    if (fields->count <= 2 && is_digit((uint8_t)fields->field[0].text[0]))
        return false;
    return has_word && !(fields->count <= MAX_FIELDS && has_access && word_has(line, is_digit));
}

static _Noreturn void refuse_line(struct trace_reader *reader, uint64_t line, const char *quoted,
                                  const char *advice)
{
    static const char *const expected[] = {
        [FORM_UNKNOWN] = "a page number (417), or an address and an access (0041f7a0 R)",
        [FORM_PAGES] = "one page number, as on the lines before",
        [FORM_ACCESSES] = "a hexadecimal address and an access, as on the lines before",
    };
    refuse("%s, line %llu: expected %s, but found %s%s", reader->lines.name,
           (unsigned long long)line, expected[reader->form], quoted, advice);
}

static const char string_advice[] = ". To read a reference string from a file, use: - < FILE";

static void take_other(struct trace_reader *reader, struct word line, const struct fields *fields)
{
    bool first = reader->form == FORM_UNKNOWN;
    /* A title may hold a number, as in "Trace 1". Below one, that is more likely a bad reference.
     */
    bool suspect = reader->heading_count && fields->count <= 2 && word_has(line, is_digit);
    if (!first || suspect || !is_heading(line, fields)) {
        const char *advice = first ? string_advice : "";
        if (first && fields->count == 1 && word_has_0x(fields->field[0]))
            advice = ". If these are addresses, give --page-size";
        refuse_line(reader, reader->lines.number, word_quoted(line), advice);
    }
    if (reader->heading_count == MAX_HEADINGS)
        refuse_line(reader, reader->headings[0].line, reader->headings[0].quoted, string_advice);
    struct heading *heading = &reader->headings[reader->heading_count++];
    heading->line = reader->lines.number;
    format(heading->quoted, sizeof heading->quoted, "%s", word_quoted(line));
}

void read_trace(struct trace *trace, const char *path, const char *source,
                const struct reading *how)
{
    struct trace_reader reader = {.trace = trace, .page_size = how->page_size};
    lines_open(&reader.lines, path, source);
    for (struct word line; lines_next(&reader.lines, &line);) {
        if (reader.lines.number % PROGRESS_LINES == 0)
            progress_show("reading: %llu lines", (unsigned long long)reader.lines.number);
        struct fields fields;
        split(line, &fields);
        if (is_skipped(&fields))
            continue;
        if (reader.form != FORM_ACCESSES && take_page(&reader, &fields))
            reader.form = FORM_PAGES;
        else if (reader.form != FORM_PAGES && take_access(&reader, &fields))
            reader.form = FORM_ACCESSES;
        else
            take_other(&reader, line, &fields);
    }
    if (reader.form == FORM_UNKNOWN && reader.heading_count)
        refuse_line(&reader, reader.headings[0].line, reader.headings[0].quoted, string_advice);
    for (uint32_t i = 0; i < reader.heading_count; i++)
        note("%s, line %llu: %s is taken as a heading", source,
             (unsigned long long)reader.headings[i].line, reader.headings[i].quoted);
    lines_close(&reader.lines);
}
