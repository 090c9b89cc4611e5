#include "replay/reader/row.h"

#include "replay/reader/layout.h"

#define HEADING_FIELDS 3 /* the fields by which a heading is judged */

static bool is_delimiter(char c)
{
    return c == ',' || c == ';' || c == '|';
}

static bool starts_comment(struct word rest)
{
    return rest.text[0] == '#' && !starts_with_error_cell(rest);
}

/* The bytes of the delimiter, quote or space that `rest` starts with, or 0. */
static inline size_t separator_length(struct word rest)
{
    uint8_t first = (uint8_t)rest.text[0];
    if (first < 0x80)
        return first == ' ' || first == '"' || is_delimiter((char)first) || is_space(first);
    struct word after = rest;
    return is_space(word_take(&after)) ? rest.length - after.length : 0;
}

static size_t field_length(struct word rest)
{
    static const bool may_end_it[256] = {
        [0 ... ' '] = true, ['"'] = true, ['#'] = true,           [','] = true,
        [';'] = true,       ['|'] = true, [0x80 ... 0xff] = true,
    };
    for (size_t length = 0;; length++) {
        while (length < rest.length && !may_end_it[(uint8_t)rest.text[length]])
            length++;
        struct word here = word_after(rest, length);
        if (!here.length || separator_length(here) || starts_comment(here))
            return length;
    }
}

static void add_field(struct row *row, struct word field)
{
    if (row->count < MAX_FIELDS)
        row->field[row->count] = field;
    row->count++;
}

static void split_into_words(struct row *row)
{
    for (struct word rest = row->line; rest.length && !starts_comment(rest);) {
        size_t length = field_length(rest);
        if (length)
            add_field(row, (struct word){rest.text, length});
        rest = word_after(rest, length ? length : separator_length(rest));
    }
}

static struct word without_quotes(struct word cell)
{
    cell = word_trimmed(cell);
    if (cell.length < 2 || cell.text[0] != '"' || cell.text[cell.length - 1] != '"')
        return cell;
    return word_trimmed((struct word){cell.text + 1, cell.length - 2});
}

void row_split_into_cells(struct row *row)
{
    row->count = 0;
    const char *start = row->line.text;
    bool quoted = false;
    for (struct word rest = row->line;; rest = word_after(rest, 1)) {
        bool ends = !rest.length || (!quoted && starts_comment(rest));
        if (ends || (!quoted && (is_delimiter(rest.text[0]) || rest.text[0] == '\t'))) {
            add_field(row, without_quotes((struct word){start, (size_t)(rest.text - start)}));
            if (ends)
                return;
            start = rest.text + 1;
        }
        quoted ^= rest.text[0] == '"';
    }
}

/* Valgrind starts its own lines with ==PID==, --PID-- or **PID**. */
static bool is_valgrind_message(struct word first)
{
    if (first.length < 2 || first.text[0] != first.text[1])
        return false;
    struct word rest = word_after(first, 2);
    bool has_pid = word_take_while(&rest, is_digit).length > 0;
    return first.text[0] == '=' || (has_pid && first.text[0] == '-' && word_is(rest, "--")) ||
           (has_pid && first.text[0] == '*' && word_is(rest, "**"));
}

static bool is_skipped(const struct row *row)
{
    bool blank = true;
    for (uint32_t i = 0; blank && i < MIN(row->count, MAX_FIELDS); i++)
        blank = row->field[i].length == 0;
    return blank || (row->count == 1 && word_is(row->field[0], "*")) || /* in the LIRS traces */
           is_valgrind_message(row->field[0]);
}

bool rows_next(struct rows *rows, struct row *row)
{
    for (uint32_t skipped = 0; lines_next(&rows->lines, &row->line); skipped++) {
        row->place = rows->lines.place;
        row->count = 0;
        (rows->in_cells ? row_split_into_cells : split_into_words)(row);
        if (!is_skipped(row))
            return true;
        lines_check_skipped(&rows->lines, skipped + 1);
    }
    return false;
}

/* What a spreadsheet or a script leaves where it has no number. */
static bool is_missing_value(struct word field)
{
    return word_is_among(field, "nan inf infinity n/a na null none") ||
           starts_with_error_cell(field);
}

bool row_is_heading(const struct row *row)
{
    bool has_word = false;
    bool has_access = false;
    for (uint32_t i = 0; i < MIN(row->count, HEADING_FIELDS); i++) {
        struct word field = row->field[i];
        uint64_t number;
        if (word_has_0x(field) || is_missing_value(field))
            return false;
        has_access |= access_of(field) != ACCESS_NONE;
        has_word |=
            field.length > 1 && !word_to_hex(field, &number) && word_has(field, is_any_letter);
    }
    if (row->count <= 2 && is_digit(word_first(row->field[0])))
        return false;
    return has_word &&
           !(row->count <= HEADING_FIELDS && has_access && word_has(row->line, is_digit));
}
