/*
 * A layout says what each field of a row is, in the words of --columns: "pid,address,access".
 * The forms that are recognised by content (forms.c) are written in the same way.
 */
#pragma once

#include "replay/reader/reference.h"
#include "replay/reader/row.h"

enum access {
    ACCESS_NONE,
    ACCESS_READ,
    ACCESS_WRITE
};

/* What a letter or a word such as R, s or WRITE stands for. */
enum access access_of(struct word field);

/* 12, P1 or A. A longer word without a digit is more likely to be part of a title. */
bool is_pid(struct word field);

struct layout {
    const struct column *columns[MAX_FIELDS];
    uint32_t count;
    bool allows_more; /* fields beyond the columns are skipped */
};

/* One of the program's own layouts. It may end in "..." to allow more fields. */
void layout_parse(struct layout *layout, struct word text);
/* The value of --columns. A mistake is refused. */
void layout_parse_given(struct layout *layout, const char *text);

/* False if the row does not have this layout. */
bool layout_read(const struct layout *layout, const struct row *row, const struct reading *how,
                 struct reference *reference);

/* For messages, each good until its next call: "a page number and an access", and "page,access". */
const char *layout_in_words(const struct layout *layout, const struct reading *how);
const char *layout_as_columns(const struct layout *layout, bool as_pages);
