/*
 * Two bare numbers on a line may be a process and a page, or an access and an address, and nothing
 * in the file says which. So such a file is refused, and the likeliest reading is only suggested.
 */
#include "replay/reader/advice.h"

#include "lib/string.h"
#include "replay/reader/forms.h"
#include "replay/reader/pasted.h"

#define ADVICE_ROOM      600
#define SURVEYED_ROWS    100000
#define FEWEST_TO_COUNT  4 /* rows; fewer may rise by chance */
#define WIDEST_SHORT_ROW 3 /* fields */
#define WIDEST_GUESSED   4 /* fields */
#define WIDEST_TABLE     9 /* fields; longer rows are more likely lines of a reference string */

/* What holds for one field in every row. */
struct field_survey {
    bool not_letter, not_decimal, not_hex, not_pid, looks_hex;
    bool varies, stalls; /* `stalls`: it does not always rise, as a time would */
    uint64_t least, most, last;
};

struct survey {
    uint32_t rows, width;
    bool ragged, starts_with_name, starts_with_dashes;
    struct field_survey fields[WIDEST_TABLE];
};

static void survey_field(struct field_survey *survey, struct word field, bool first)
{
    uint64_t number = 0;
    survey->not_letter |= access_of(field) == ACCESS_NONE;
    survey->not_pid |= !is_pid(field);
    survey->not_hex |= !word_to_hex(field, &number);
    survey->not_decimal |= !word_to_decimal(field, &number);
    survey->looks_hex |= !survey->not_hex && word_looks_hex(field) && word_has(field, is_digit);
    survey->varies |= !first && number != survey->last;
    survey->stalls |= !first && number <= survey->last;
    survey->least = first ? number : MIN(survey->least, number);
    survey->most = MAX(survey->most, number);
    survey->last = number;
}

static void take_survey(struct survey *survey, struct rows *rows)
{
    *survey = (struct survey){0};
    for (struct row row; survey->rows < SURVEYED_ROWS && rows_next(rows, &row); survey->rows++) {
        if (survey->rows == 0) {
            survey->width = row.count;
            survey->starts_with_name = is_any_letter(word_first(row.field[0]));
            survey->starts_with_dashes = pasted_with_dashes(row.field[0]);
        }
        survey->ragged |= row.count != survey->width;
        for (uint32_t i = 0; row.count == survey->width && i < MIN(row.count, WIDEST_TABLE); i++)
            survey_field(&survey->fields[i], row.field[i], survey->rows == 0);
    }
}

/* The last field that is plainly hexadecimal, or else the last number that is no flag. */
static uint32_t guess_place(const struct survey *survey)
{
    uint32_t place = UINT32_MAX;
    uint32_t best = 0;
    for (uint32_t i = 0; i < survey->width; i++) {
        const struct field_survey *field = &survey->fields[i];
        bool is_hex = field->looks_hex && !field->not_hex;
        bool is_flag = !field->varies || field->most <= 1;
        uint32_t merit = is_hex ? 3 : field->not_decimal ? 0 : is_flag ? 1 : 2;
        if (merit && merit >= best) {
            best = merit;
            place = i;
        }
    }
    return place;
}

/*
 * Writes the likeliest --columns, or gives false if no reading stands out. A first field of 0, 1
 * and 2 may be an access or a process, and `pid_first` chooses.
 */
static bool guess_columns(const struct survey *survey, const struct reading *how, bool pid_first,
                          char columns[COLUMNS_ROOM])
{
    uint32_t place = survey->width <= WIDEST_GUESSED ? guess_place(survey) : UINT32_MAX;
    if (place == UINT32_MAX)
        return false;
    bool has_letters = false;
    for (uint32_t i = 0; i < survey->width; i++)
        has_letters |= !survey->fields[i].not_letter;
    uint32_t accesses = 0;
    columns[0] = '\0';
    for (uint32_t i = 0; i < survey->width; i++) {
        const struct field_survey *field = &survey->fields[i];
        bool is_code = !field->not_decimal && field->least == 0 && field->most <= 2;
        bool is_time = !field->stalls && survey->rows >= FEWEST_TO_COUNT;
        const char *name = "_";
        if (i == place) {
            name = field->looks_hex || how->page_size ? "address" : "page";
        } else if (has_letters ? !field->not_letter : is_code && (i > 0 || !pid_first)) {
            name = "access";
            accesses++;
        } else if (i == 0 && !is_time && !field->not_pid) {
            name = "pid";
        } else if (field->varies && !is_time && !field->looks_hex) {
            return false;
        }
        format_append(columns, COLUMNS_ROOM, "%s%s", i ? "," : "", name);
    }
    return accesses <= 1;
}

static void offer(char *advice, const char *columns, const struct survey *survey,
                  const struct reading *how)
{
    struct layout layout;
    struct reading meant = *how;
    if (!how->base && how->page_size && !survey->fields[guess_place(survey)].looks_hex)
        meant.base = 10;
    layout_parse(&layout, word_of(columns));
    format_append(advice, ADVICE_ROOM, ". If each line has %s, give --columns %s%s",
                  layout_in_words(&layout, &meant), columns,
                  meant.base != how->base ? " --base 10" : "");
}

static const char *advice_for_table(const struct survey *survey, const struct reading *how)
{
    static char advice[ADVICE_ROOM];
    char guesses[2][COLUMNS_ROOM] = {"", ""};
    bool dinero = survey->fields[1].looks_hex; /* its lines are an access and an address */
    advice[0] = '\0';
    for (uint32_t i = 0; i < COUNT_OF(guesses); i++)
        if (guess_columns(survey, how, (i == 0) != dinero, guesses[i]) &&
            (i == 0 || strcmp(guesses[0], guesses[1]) != 0))
            offer(advice, guesses[i], survey, how);
    format_append(
        advice, sizeof advice,
        ". %s each field in --columns: page, address, access, pid, count, or _ to skip it",
        advice[0] ? "If not, name" : "Name");
    return advice;
}

static const char *advice_for_lone_hex(const struct reading *how)
{
    return how->page_size ? ". If these are addresses in hexadecimal, give --base 16"
                          : ". If these are addresses, give --page-size 4K --base 16. If they are "
                            "pages in hexadecimal, give only --base 16";
}

const char *advice_for_rows(struct rows *rows, struct place start, bool alone,
                            const struct reading *how)
{
    struct survey survey;
    lines_go_to(&rows->lines, start);
    take_survey(&survey, rows);
    if (survey.width == 1 && survey.fields[0].looks_hex && !survey.fields[0].not_hex)
        return advice_for_lone_hex(how);

    bool has_access = false;
    for (uint32_t i = 0; i < MIN(survey.width, WIDEST_TABLE); i++)
        has_access |= !survey.fields[i].not_letter && !survey.starts_with_name;
    bool one_name_each = survey.width == 1 && survey.fields[0].not_decimal &&
                         (survey.starts_with_name || survey.starts_with_dashes);
    bool wrapped =
        survey.width > WIDEST_TABLE || (survey.ragged && survey.width > WIDEST_SHORT_ROW);
    if (!has_access && (one_name_each || (survey.width > 1 && (survey.rows == 1 || wrapped))))
        return alone
                   ? ". If every item in the file is a page, it is a reference string: use - < FILE"
                   : ". If every item from there on is a page, put a # before each line above, "
                     "and read it as a reference string: - < FILE";
    return survey.width == 1 ? "" : advice_for_table(&survey, how);
}

const char *advice_for_row(const struct row *row, const struct layout *layout,
                           const struct reading *how)
{
    if (row->count == 1 && layout->count > 1 && !starts_with_error_cell(row->field[0]))
        return ". If this line is not a reference, put a # before it";
    struct reading in_hex = *how;
    in_hex.base = 16;
    struct reference reference;
    if (!layout_read(layout, row, &in_hex, &reference) || !word_has(reference.typed, is_digit))
        return "";
    return layout->count == 1 && !how->columns ? advice_for_lone_hex(how)
                                               : ". If the numbers are hexadecimal, give --base 16";
}
