#include "replay/reader/forms.h"

#include "lib/string.h"

struct known_form {
    const char *layouts; /* with spaces between them; layout.c has the kinds of field */
    bool tentative;      /* it yields to a later form if any row of the file suggests that one */
    const char *remark;
};

/* The first that fits is taken. To recognise another form, add an entry. */
static const struct known_form known_forms[] = {
    /* 417    417:w */
    {"lone"},
    /* 3 r    W 12 */
    {"small,letter letter,small", .tentative = true,
     .remark = "the numbers are taken as pages, since as addresses they would all lie in page 0. "
               "If they are addresses, give --page-size, and --base 10 if they are in decimal"},
    /* 0041f7a0 R    W: 0x41f7a0    S 1fff000608,8    s 0x1fffff50 1 */
    {"address,letter letter,address lackey,address,size letter,address,_"},
    /* 0x401004: W 0x7ffd2008 */
    {"pc,letter,address,..."},
};

/* The words of a heading, by the column that they name. Those of the last entry name nothing. */
static const struct {
    const char *column, *words;
} heading_words[] = {
    {"page", "page pages pageno page_no page_num page_number page_id vpn block lbn"},
    {"address", "address addresses addr vaddr va virtual_address logical_address"},
    {"access", "access op operation rw r/w read/write mode write is_write access_type "
               "dirty modified"},
    {"pid", "pid process proc process_id"},
    {"_", "time timestamp step index seq size length pc ip value data"},
    {NULL, "number no num id type virtual logical memory hex bit"},
};

static bool is_in_heading_word(uint32_t c)
{
    return is_alphanumeric(c) || c == '_' || c == '/';
}

/* A cell names the column of its one telling word. NULL if it has none, "?" if it is unknown. */
static const char *column_of_cell(struct word cell)
{
    const char *column = NULL;
    for (word_take_while(&cell, is_not_alphanumeric); cell.length;
         word_take_while(&cell, is_not_alphanumeric)) {
        struct word word = word_take_while(&cell, is_in_heading_word);
        size_t kind = 0;
        while (kind < COUNT_OF(heading_words) && !word_is_among(word, heading_words[kind].words))
            kind++;
        if (kind == COUNT_OF(heading_words) || (column && heading_words[kind].column))
            return "?";
        column = column ? column : heading_words[kind].column;
    }
    return column;
}

/* Without cells, "number" belongs to the word beside it, and unknown words may be a title's. */
void columns_from_heading(const struct row *words, char columns[COLUMNS_ROOM])
{
    struct row cells = *words;
    row_split_into_cells(&cells);
    const struct row *heading = cells.count > 1 ? &cells : words;
    uint32_t places = 0, known = 0, unknown = 0;
    size_t needed = 0; /* a row may lack the unknown cells at its end */
    columns[0] = '\0';
    for (uint32_t i = 0; i < MIN(heading->count, MAX_FIELDS - 1); i++) {
        const char *column = column_of_cell(heading->field[i]);
        if (!column && heading == words)
            continue;
        bool is_known = column && column[0] != '?';
        format_append(columns, COLUMNS_ROOM, "%s%s", columns[0] ? "," : "",
                      is_known ? column : "_");
        places += is_known && word_is_among(word_of(column), "page address");
        known += is_known;
        unknown += !is_known;
        needed = is_known ? strlen(columns) : needed;
    }
    if (heading == &cells && columns[needed])
        format(columns + needed, COLUMNS_ROOM - needed, ",...");
    if (places != 1 || (heading == words && unknown >= known))
        columns[0] = '\0';
}

const struct layout *form_read(const struct form *form, const struct row *row,
                               const struct reading *how, struct reference *reference)
{
    for (uint32_t i = 0; i < form->count; i++)
        if (layout_read(&form->layouts[i], row, how, reference))
            return &form->layouts[i];
    return NULL;
}

static void set_up(struct form *form, const struct known_form *known)
{
    *form = (struct form){.remark = known->remark};
    for (struct word rest = word_of(known->layouts); rest.length;)
        layout_parse(&form->layouts[form->count++], word_take_until(&rest, ' '));
}

static bool some_form_reads(const struct row *row, const struct reading *how)
{
    struct form form;
    struct reference reference;
    for (size_t i = 0; i < COUNT_OF(known_forms); i++) {
        set_up(&form, &known_forms[i]);
        if (form_read(&form, row, how, &reference))
            return true;
    }
    return false;
}

/*
 * A tentative form that takes numbers as pages gives way at the first sign of addresses. A row that
 * no form can read is no such sign: it will be refused in its turn.
 */
static bool fits(struct form *form, bool tentative, struct rows *rows, struct place start,
                 const struct reading *how)
{
    struct row row;
    struct reference reference;
    lines_go_to(&rows->lines, start);
    form->first = rows_next(rows, &row) ? form_read(form, &row, how, &reference) : NULL;
    if (!form->first || !tentative || reference.is_address)
        return form->first != NULL;
    while (!how->page_size && !word_looks_hex(reference.typed)) {
        if (!rows_next(rows, &row))
            return true;
        if (!form_read(form, &row, how, &reference))
            return !some_form_reads(&row, how);
    }
    return false;
}

/* Fields are counted as a spreadsheet's cells, unless that fails and spaces may separate them. */
static bool declared_fits(struct form *form, bool tentative, struct rows *rows, struct place start,
                          const struct reading *how)
{
    struct row row;
    form->declared = rows->in_cells = true;
    lines_go_to(&rows->lines, start);
    bool has_cells = rows_next(rows, &row) && row.count > 1;
    bool has_spaces = !has_cells || word_has(word_trimmed(row.line), is_space) || !how->columns;
    if (has_cells && fits(form, tentative, rows, start, how))
        return true;
    rows->in_cells = false;
    return has_spaces && fits(form, tentative, rows, start, how);
}

static bool heading_fits(struct form *form, bool tentative, struct rows *rows, struct place start,
                         const char *headed, const struct reading *how)
{
    static char remark[COLUMNS_ROOM + 64];
    set_up(form, &(struct known_form){headed, .remark = remark});
    format(remark, sizeof remark, "following its heading, it is read with --columns %s",
           layout_as_columns(&form->layouts[0], false));
    return declared_fits(form, tentative, rows, start, how);
}

bool form_choose(struct form *form, struct rows *rows, struct place start, const char *headed,
                 const struct reading *how)
{
    if (how->columns) {
        *form = (struct form){.count = 1};
        layout_parse_given(&form->layouts[0], how->columns);
        return declared_fits(form, false, rows, start, how);
    }

    /* A heading comes first, unless a known form says as much or the numbers contradict it. */
    if (!word_is_among(word_of(headed), "page page,... address address,... _,page _,address "
                                        "address,access access,address access,address,_")) {
        if (heading_fits(form, true, rows, start, headed, how))
            return true;
        struct row next;
        struct reference reference;
        if (!form->first && rows_next(rows, &next) && form_read(form, &next, how, &reference) &&
            !word_looks_hex(reference.typed))
            return false; /* the heading is right, and the first row is wrong */
    }
    for (size_t i = 0; i < COUNT_OF(known_forms); i++) {
        set_up(form, &known_forms[i]);
        if (fits(form, known_forms[i].tentative, rows, start, how))
            return true;
    }
    return heading_fits(form, false, rows, start, headed, how);
}
