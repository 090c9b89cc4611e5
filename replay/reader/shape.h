/*
 * What the items of a string look like, and how they lie on their lines. That can give away a
 * label, a count, the columns of a trace file or a comma inside a number, all of which would be
 * read as references.
 */
#pragma once

#include "replay/reader/reference.h"

struct shape {
    uint32_t line, lines, items;
    uint32_t first_width, width; /* items on the first line, and so far on the latest */
    bool uneven;
    struct word first, last;
    struct word thousands; /* the first item that is joined to the one before as in 12,345 */
    bool has_spaces;       /* between other items */
    uint32_t runs;         /* items that could be several pages, one for each character */
    uint32_t letters;      /* names of one character */
    struct word odd_name;  /* the first longer name, or else a letter */
};

/* Whether an item could be a page for each of its characters. */
bool is_run(struct word item);

/* The items lie in one text, which lasts until shape_doubt. */
void shape_add(struct shape *shape, struct word item, uint32_t line);
void shape_add_name(struct shape *shape, struct word name);
void shape_doubt(const struct shape *shape, const struct intake *intake);
