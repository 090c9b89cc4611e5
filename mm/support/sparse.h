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

/* Where the entry is kept, or NULL if its part of the tree does not exist. */
static inline void **sparse_find(const struct sparse *array, uint32_t index)
{
    struct sparse_node *node = array->root;
    node = node ? node->entries[index >> 2 * SPARSE_BITS] : NULL;
    node = node ? node->entries[(index >> SPARSE_BITS) % SPARSE_FANOUT] : NULL;
    return node ? &node->entries[index % SPARSE_FANOUT] : NULL;
}

static inline void *sparse_get(const struct sparse *array, uint32_t index)
{
    void **entry = sparse_find(array, index);
    return entry ? *entry : NULL;
}

void **sparse_grow(struct sparse *array, uint32_t index);

/* Where the entry is kept, growing the tree if need be. NULL if memory ran out. */
static inline void **sparse_make(struct sparse *array, uint32_t index)
{
    void **entry = sparse_find(array, index);
    return entry ? entry : sparse_grow(array, index);
}

/* A walk over a range of indices, one leaf of the tree at a time. */
struct sparse_walk {
    const struct sparse *array;
    uint32_t index, limit; /* what is left after this leaf */
    void **next, **end;    /* what is left of this leaf */
};

bool sparse_next_leaf(struct sparse_walk *walk);

static inline void *sparse_next(struct sparse_walk *walk)
{
    while (walk->next != walk->end || sparse_next_leaf(walk)) {
        void *entry = *walk->next++;
        if (entry)
            return entry;
    }
    return NULL;
}

/* Declares `item` and runs it over the entries in [from, to) that are not NULL. */
#define sparse_for_each(item, type, array, from, to)                                 \
    for (struct sparse_walk walk_ = {array, from, to}; walk_.limit; walk_.limit = 0) \
        for (type * item; (item = sparse_next(&walk_));)

void sparse_clear(struct sparse *array, uint32_t from, uint32_t to);

/* Frees the tree, but not what its entries point to. */
void sparse_destroy(struct sparse *array);
