/* The items of a reference string, without its label, brackets and separators. */
#pragma once

#include "replay/buffer.h"
#include "replay/word.h"

struct items {
    struct word label; /* such as "S =", or empty */
    struct word rest;  /* what follows the item last given */
    uint32_t line;     /* of that item, from 1 */
    uint32_t count;
    uint32_t part, part_end; /* the a and the ) of the latest mark such as (a), or 0 */

    struct buffer plain;
    bool dashes; /* they separate the items */
    bool quoted; /* there has been an opening quote. Until then ' is a prime, as in a' */
};

/* `text` is as it was typed or pasted. */
void items_open(struct items *items, struct word text);
bool items_next(struct items *items, struct word *item);
/* Whether nothing but closing brackets and a full stop is left, not even a comma. */
bool items_end_here(const struct items *items);
void items_close(struct items *items);
