/*
 * Trace files: perhaps a few headings, perhaps the count of references, and then one reference on
 * each row. The start of the file is held in memory while its form is judged (forms.c). Then it is
 * read from the first reference on, and a row of any other form is refused.
 */
#include "lib/string.h"
#include "replay/output.h"
#include "replay/reader/advice.h"
#include "replay/reader/forms.h"
#include "replay/reader/pasted.h"
#include "replay/reader/read.h"

#define MAX_HEADINGS      3
#define LEAST_PLAIN_COUNT 8 /* a smaller first number may equal the count of pages by chance */
#define PROGRESS_ROWS     (1u << 22)

struct heading {
    struct place place;
    char quoted[64];
    bool has_digit;
};

struct trace_reader {
    struct rows rows;
    struct intake intake;
    struct heading headings[MAX_HEADINGS];
    uint32_t heading_count;
    char headed[COLUMNS_ROOM]; /* the columns that the last heading names */
    uint64_t count_line;       /* the line that holds the count, or 0 */
    uint64_t first_number;     /* on the first row after the headings, if that holds nothing else */
    struct form form;
    struct place start; /* of the first reference */
    uint64_t references;
    uint32_t varying;            /* a bit for each field that is ignored, though it varies */
    uint64_t hashes[MAX_FIELDS]; /* of what such a field held last, or 0 */
};

static _Noreturn void refuse_row(const struct trace_reader *reader, uint64_t line,
                                 const char *expected, const char *quoted, const char *advice)
{
    refuse("%s, line %llu: expected %s, but found %s%s", reader->intake.source,
           (unsigned long long)line, expected, quoted, advice);
}

/* Reads the row at `place` again, after looking ahead. */
static void return_to(struct trace_reader *reader, struct place place, struct row *row)
{
    lines_go_to(&reader->rows.lines, place);
    rows_next(&reader->rows, row);
}

static _Noreturn void refuse_unknown_form(struct trace_reader *reader, struct place place)
{
    const struct reading *how = reader->intake.how;
    const struct layout *given = &reader->form.layouts[0]; /* by --columns or the heading */
    struct row row;
    bool is_headed = given->count > 1 && place.line == reader->start.line;
    if (how->columns || is_headed) {
        return_to(reader, place, &row);
        refuse_row(reader, place.line, layout_in_words(given, how), word_quoted(row.line),
                   advice_for_row(&row, given, how));
    }
    bool alone = !reader->count_line &&
                 (!reader->heading_count || place.line == reader->headings[0].place.line);
    const char *advice = advice_for_rows(&reader->rows, place, alone, how);
    return_to(reader, place, &row);
    refuse_row(reader, place.line, "a page number (417), or an address and an access (0041f7a0 R)",
               word_quoted(row.line), starts_with_error_cell(row.field[0]) ? "" : advice);
}

static bool is_lone_number(const struct row *row, uint64_t *number)
{
    return row->count == 1 && word_to_decimal(row->field[0], number);
}

/*
 * Whether `count`, on the row just read, is the number of rows that follow. Above lone numbers it
 * could be a page as well, so there it must be far beyond all of them.
 */
static bool holds_count(struct trace_reader *reader, uint64_t count)
{
    if (count < 2 || count > reader->intake.trace->limits->references)
        return false;
    bool could_be_page = false;
    uint64_t found = 0;
    for (struct row row; found <= count && rows_next(&reader->rows, &row); found++) {
        uint64_t page = 0;
        could_be_page |= row.count == 1;
        is_lone_number(&row, &page);
        if (could_be_page &&
            (count < LEAST_PLAIN_COUNT || page >= (count + 1) / 2 || reader->intake.how->columns))
            return false;
    }
    return found == count || (!could_be_page && lines_held_too_much(&reader->rows.lines));
}

/* Where the references begin, if they look like headings as "P1 5" does. */
static struct place first_false_heading(const struct trace_reader *reader, struct place otherwise)
{
    for (uint32_t i = 0; i < reader->heading_count; i++)
        if (reader->headings[i].has_digit)
            return reader->headings[i].place;
    return otherwise;
}

static void take_heading(struct trace_reader *reader, const struct row *row)
{
    /* A title may hold a number, as in "Trace 1". Below one, that is likelier a bad reference. */
    bool suspect = reader->heading_count && row->count <= 2 && word_has(row->line, is_digit);
    bool under_columns = strchr(reader->headed, ',') && word_has(row->line, is_digit);
    if (reader->count_line || under_columns || !row_is_heading(row))
        refuse_unknown_form(reader, row->place);
    if (suspect)
        refuse_unknown_form(reader, first_false_heading(reader, row->place));
    if (reader->heading_count == MAX_HEADINGS)
        refuse_unknown_form(reader, first_false_heading(reader, reader->headings[0].place));
    struct heading *heading = &reader->headings[reader->heading_count++];
    heading->place = row->place;
    heading->has_digit = word_has(row->line, is_digit);
    format(heading->quoted, sizeof heading->quoted, "%s", word_quoted(row->line));
    columns_from_heading(row, reader->headed);
}

/* Finds the first reference and the form. False if the file has no rows at all. */
static bool find_form(struct trace_reader *reader)
{
    for (struct row row; rows_next(&reader->rows, &row);) {
        struct place here = row.place;
        lines_hold(&reader->rows.lines);
        bool is_count = !reader->count_line && is_lone_number(&row, &reader->first_number) &&
                        holds_count(reader, reader->first_number);
        reader->start = here;
        if (!is_count &&
            form_choose(&reader->form, &reader->rows, here, reader->headed, reader->intake.how))
            return true;
        return_to(reader, here, &row);
        if (is_count)
            reader->count_line = here.line;
        else
            take_heading(reader, &row);
    }
    if (reader->heading_count)
        refuse_unknown_form(reader, first_false_heading(reader, reader->headings[0].place));
    return false;
}

static _Noreturn void refuse_odd_row(const struct trace_reader *reader, const struct row *row)
{
    const struct reading *how = reader->intake.how;
    char expected[256];
    char advice[160];
    format(expected, sizeof expected, "%s, as on the lines before",
           layout_in_words(reader->form.first, how));
    if (reader->references == 1 && reader->form.first->count == 1 && row->count > 1)
        format(advice, sizeof advice, ". If line %llu is not a reference, put a # before it",
               (unsigned long long)reader->start.line);
    else
        format(advice, sizeof advice, "%s", advice_for_row(row, reader->form.first, how));
    refuse_row(reader, row->place.line, expected, word_quoted(row->line), advice);
}

static void watch_ignored(struct trace_reader *reader, const struct row *row, uint32_t ignored)
{
    for (uint32_t left = ignored & ~reader->varying; left; left &= left - 1) {
        int i = __builtin_ctz(left);
        uint64_t hash = word_hash(row->field[i]) + 1;
        reader->varying |= (uint32_t)(reader->hashes[i] && reader->hashes[i] != hash) << i;
        reader->hashes[i] = hash;
    }
}

static void read_references(struct trace_reader *reader)
{
    lines_go_to(&reader->rows.lines, reader->start);
    lines_release(&reader->rows.lines);
    for (struct row row; rows_next(&reader->rows, &row);) {
        struct reference reference;
        if (!form_read(&reader->form, &row, reader->intake.how, &reference))
            refuse_odd_row(reader, &row);
        intake_add(&reader->intake, &reference);
        watch_ignored(reader, &row, reference.ignored);
        if (++reader->references % PROGRESS_ROWS == 0)
            progress_show("reading: %llu lines", (unsigned long long)row.place.line);
    }
}

static void remark_on_count(const struct trace_reader *reader)
{
    const char *source = reader->intake.source;
    unsigned long long line = reader->count_line, number = reader->first_number;
    bool among_pages = reader->form.first->count == 1;
    if (line && number != reader->references)
        refuse("%s, line %llu: expected the count of references, %llu, but found %llu", source,
               line, (unsigned long long)reader->references, number);
    if (line)
        note("%s, line %llu: %llu is taken as the count of references%s", source, line, number,
             among_pages ? ". If it is a page, give --columns page" : "");
    else if (among_pages)
        intake_doubt_first(&reader->intake, false);
}

static void remark_on_fields(const struct trace_reader *reader)
{
    char varying[160] = "", details[READ_AS_ROOM] = "";
    for (uint32_t i = 0; i < MAX_FIELDS; i++)
        if (reader->varying >> i & 1)
            format_append(varying, sizeof varying, "%sfield %u", varying[0] ? " and " : "", i + 1);
    if (reader->form.first->count > 1)
        format(details, sizeof details, ", from the fields %s",
               layout_as_columns(reader->form.first, false));
    if (varying[0])
        format_append(details, sizeof details, "; what varies in %s is ignored", varying);
    if (varying[0] && !reader->intake.how->columns)
        note("%s: what varies in %s is ignored. If it matters, name it in --columns, as in "
             "access,address,pid or access,pid,address",
             reader->intake.source, varying);
    intake_finish(&reader->intake, details);
}

/* Says how the file was read, wherever that was not plain. */
static void remark(const struct trace_reader *reader)
{
    const struct intake *intake = &reader->intake;
    const struct form *form = &reader->form;
    remark_on_count(reader);
    for (uint32_t i = 0; i < reader->heading_count; i++)
        note("%s, line %llu: %s is taken as a heading", intake->source,
             (unsigned long long)reader->headings[i].place.line, reader->headings[i].quoted);
    if (form->remark)
        note("%s: %s", intake->source, form->remark);
    remark_on_fields(reader);

    if (intake->addresses)
        intake_doubt_addresses(intake, layout_as_columns(form->first, true));
    else if (!form->declared && word_is(word_of(reader->headed), "address"))
        note("%s: the numbers are taken as pages. If they are addresses, give --page-size",
             intake->source);
    else if (form->declared || !form->remark)
        intake_doubt_pages(intake, form->declared);
}

/* A file that holds only one chain, such as 12W-7R-30R, can be nothing but a reference string. */
static bool read_as_chain(struct trace_reader *reader)
{
    struct row row;
    if (reader->intake.how->columns || !rows_next(&reader->rows, &row))
        return false;
    struct place start = row.place;
    lines_hold(&reader->rows.lines);
    bool is_chain = pasted_with_dashes(row.line) && !rows_next(&reader->rows, &row);
    lines_go_to(&reader->rows.lines, start);
    if (is_chain && rows_next(&reader->rows, &row))
        read_string(reader->intake.trace, row.line, reader->intake.source, reader->intake.how);
    return is_chain;
}

void read_trace(struct trace *trace, const char *path, const char *source,
                const struct reading *how)
{
    struct trace_reader reader = {.intake = {trace, how, source, trace->page_count}};
    lines_open(&reader.rows.lines, path, source);
    if (!read_as_chain(&reader) && find_form(&reader)) {
        read_references(&reader);
        remark(&reader);
    }
    lines_close(&reader.rows.lines);
}
