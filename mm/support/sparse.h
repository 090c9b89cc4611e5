/* An array of pointers indexed by page number, mostly NULL, kept as a tree of three levels. */
#pragma once

#include "lib/base.h"

#define SPARSE_BITS   7
#define SPARSE_FANOUT (1u << SPARSE_BITS)
#define SPARSE_LIMIT  (1u << 3 * SPARSE_BITS)

struct sparse_node {
    void *entries[SPARSE_FANOUT];
};

/* All zeros is an empty array. */
struct sparse {
    void *root;
};

void *sparse_get(const struct sparse *array, uint32_t index);
/* Where the entry is kept, growing the tree if need be. NULL if memory ran out. */
void **sparse_make(struct sparse *array, uint32_t index);

/* A walk over a range of indices, one leaf of the tree at a time. */
struct sparse_walk {
    const struct sparse *array;
    uint32_t index, limit; /* what is left after this leaf */
    void **next, **end;    /* what is left of this leaf */
};

/* NULL after the last. */
void *sparse_next(struct sparse_walk *walk);

/* Declares `item` and runs it over the entries in [from, to) that are not NULL. */
#define sparse_for_each(item, type, array, from, to)                                 \
    for (struct sparse_walk walk_ = {array, from, to}; walk_.limit; walk_.limit = 0) \
        for (type * item; (item = sparse_next(&walk_));)

/* Makes the entries in [from, to) NULL, and frees the nodes that this leaves empty. */
void sparse_clear(struct sparse *array, uint32_t from, uint32_t to);

/* The memory that the tree itself takes. */
uint32_t sparse_bytes(const struct sparse *array);
/* Frees the tree, but not what its entries point to. */
void sparse_destroy(struct sparse *array);
