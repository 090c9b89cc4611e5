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

/* Where the entry is kept, growing the tree if need be. NULL if memory ran out. */
void **sparse_make(struct sparse *array, uint32_t index);

/* The first entry in [*index, limit) that is not NULL, leaving its index in *index; or NULL. */
void *sparse_next(const struct sparse *array, uint32_t *index, uint32_t limit);

/* Frees the tree, but not what its entries point to. */
void sparse_destroy(struct sparse *array);
