#include "mm/sparse.h"

#include "mm/heap.h"

static struct sparse_node *make_node(void **link)
{
    if (!*link)
        *link = heap_alloc_zeroed(sizeof(struct sparse_node));
    return *link;
}

void **sparse_make(struct sparse *array, uint32_t index)
{
    void **entry = sparse_find(array, index);
    if (entry)
        return entry;
    struct sparse_node *node = make_node(&array->root);
    node = node ? make_node(&node->entries[index >> 2 * SPARSE_BITS]) : NULL;
    node = node ? make_node(&node->entries[(index >> SPARSE_BITS) % SPARSE_FANOUT]) : NULL;
    return node ? &node->entries[index % SPARSE_FANOUT] : NULL;
}

void *sparse_next(const struct sparse *array, uint32_t *index, uint32_t limit)
{
    const struct sparse_node *root = array->root;
    for (uint32_t at = *index; root && at < limit;) {
        const struct sparse_node *middle = root->entries[at >> 2 * SPARSE_BITS];
        if (!middle) {
            at = ROUND_UP(at + 1, SPARSE_FANOUT * SPARSE_FANOUT);
            continue;
        }
        const struct sparse_node *leaf = middle->entries[(at >> SPARSE_BITS) % SPARSE_FANOUT];
        uint32_t end = ROUND_UP(at + 1, SPARSE_FANOUT);
        for (; leaf && at < end && at < limit; at++) {
            if (leaf->entries[at % SPARSE_FANOUT]) {
                *index = at;
                return leaf->entries[at % SPARSE_FANOUT];
            }
        }
        at = end;
    }
    return NULL;
}

void sparse_destroy(struct sparse *array)
{
    struct sparse_node *root = array->root;
    for (unsigned i = 0; root && i < SPARSE_FANOUT; i++) {
        struct sparse_node *middle = root->entries[i];
        for (unsigned j = 0; middle && j < SPARSE_FANOUT; j++)
            if (middle->entries[j])
                heap_free(middle->entries[j]);
        heap_free(middle);
    }
    heap_free(root);
    array->root = NULL;
}
