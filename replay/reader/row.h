/* The lines of a trace file that say something, each split into its fields. */
#pragma once

#include "replay/reader/lines.h"

#define MAX_FIELDS 32

struct row {
    struct word line;
    struct place place;
    uint32_t count; /* of fields; may be more than are kept */
    struct word field[MAX_FIELDS];
};

struct rows {
    struct lines lines;
    bool in_cells; /* as a spreadsheet saves them: a field may be empty, or have spaces in it */
};

/* Passes over blank lines, comments and tools' messages. The row is good until the next call. */
bool rows_next(struct rows *rows, struct row *row);
/* Splits its line again, as if `in_cells` were set. */
void row_split_into_cells(struct row *row);

/* Whether a row could be a title or name the columns, and could not be a mistyped reference. */
bool row_is_heading(const struct row *row);
