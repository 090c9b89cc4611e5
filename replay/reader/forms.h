/* The forms of trace file that are recognised by their content, and the choice among them. */
#pragma once

#include "replay/reader/layout.h"

#define MAX_LAYOUTS  4
#define COLUMNS_ROOM (8 * MAX_FIELDS)

/* The form of one file: each of its rows has one of these layouts. */
struct form {
    struct layout layouts[MAX_LAYOUTS];
    uint32_t count;
    const struct layout *first; /* that of the first row */
    bool declared;              /* by --columns or by a heading */
    const char *remark;         /* how the file was read, if the user should be told */
};

/* Turns a heading such as "Process ID, Page" into "pid,page", or "" if it names no page. */
void columns_from_heading(const struct row *words, char columns[COLUMNS_ROOM]);

/*
 * Finds the form of the rows from `start` on, or gives false and leaves in `form` what --columns
 * or the heading declared. `headed` is what columns_from_heading
 * made of the row above. It reads ahead, so the lines must be held.
 */
bool form_choose(struct form *form, struct rows *rows, struct place start, const char *headed,
                 const struct reading *how);

/* Gives the layout that the row has, or NULL. */
const struct layout *form_read(const struct form *form, const struct row *row,
                               const struct reading *how, struct reference *reference);
