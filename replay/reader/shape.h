/*
 * How the items of a string lie on their lines. That can give away a count, the columns of a trace
 * file or a comma inside a number, all of which would be read as references.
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
};

/* The items lie in one text, which lasts until shape_doubt. */
void shape_add(struct shape *shape, struct word item, uint32_t line);
void shape_doubt(const struct shape *shape, const struct intake *intake);
