#include "mm/support/sparse.h"

#include "arch/x86/cpu.h"
#include "lib/panic.h"
#include "mm/support/heap.h"

/* Where the entry is kept, or NULL if its part of the tree does not exist. */
static void **find(const struct sparse *array, uint32_t index)
{
    struct sparse_node *node = array->root;
    node = node ? node->entries[index >> 2 * SPARSE_BITS] : NULL;
    node = node ? node->entries[(index >> SPARSE_BITS) % SPARSE_FANOUT] : NULL;
    return node ? &node->entries[index % SPARSE_FANOUT] : NULL;
}

void *sparse_get(const struct sparse *array, uint32_t index)
{
    void **entry = find(array, index);
    return entry ? *entry : NULL;
}

static struct sparse_node *make_node(void **link)
{
    if (!*link)
        *link = heap_alloc_zeroed(sizeof(struct sparse_node));
    return *link;
}

void **sparse_make(struct sparse *array, uint32_t index)
{
    struct sparse_node *node = make_node(&array->root);
    node = node ? make_node(&node->entries[index >> 2 * SPARSE_BITS]) : NULL;
    node = node ? make_node(&node->entries[(index >> SPARSE_BITS) % SPARSE_FANOUT]) : NULL;
    return node ? &node->entries[index % SPARSE_FANOUT] : NULL;
}

static bool next_leaf(struct sparse_walk *walk)
{
    const struct sparse_node *root = walk->array->root;
    uint32_t limit = MIN(walk->limit, SPARSE_LIMIT);
    while (root && walk->index < limit) {
        uint32_t first = walk->index;
        if (!root->entries[first >> 2 * SPARSE_BITS]) {
            walk->index = ROUND_UP(first + 1, SPARSE_FANOUT * SPARSE_FANOUT);
            continue;
        }
        walk->index = MIN(ROUND_UP(first + 1, SPARSE_FANOUT), limit);
        void **entries = find(walk->array, first);
        if (entries) {
            walk->next = entries;
            walk->end = entries + (walk->index - first);
            return true;
        }
    }
    return false;
}

void *sparse_next(struct sparse_walk *walk)
{
    while (walk->next != walk->end || next_leaf(walk)) {
        void *entry = *walk->next++;
        if (entry)
            return entry;
    }
    return NULL;
}

static bool is_empty(const struct sparse_node *node)
{
    for (unsigned i = 0; i < SPARSE_FANOUT; i++)
        if (node->entries[i])
            return false;
    return true;
}

static void free_node(void **link)
{
    heap_free(*link);
    *link = NULL;
}

/* Frees the leaf that holds `index`, and then each node above it that this leaves empty. */
static void free_leaf(struct sparse *array, uint32_t index)
{
    struct sparse_node *root = array->root;
    assert(root);
    struct sparse_node *middle = root->entries[index >> 2 * SPARSE_BITS];
    assert(middle);
    free_node(&middle->entries[(index >> SPARSE_BITS) % SPARSE_FANOUT]);
    if (!is_empty(middle))
        return;
    free_node(&root->entries[index >> 2 * SPARSE_BITS]);
    if (is_empty(root))
        free_node(&array->root);
}

void sparse_clear(struct sparse *array, uint32_t from, uint32_t to)
{
    for (struct sparse_walk walk = {array, from, to}; next_leaf(&walk);) {
        uint32_t count = (uint32_t)(walk.end - walk.next), first = walk.index - count;
        cpu_fill_words(walk.next, 0, count);
        if (count == SPARSE_FANOUT || is_empty((void *)(walk.next - first % SPARSE_FANOUT)))
            free_leaf(array, first);
    }
}

uint32_t sparse_bytes(const struct sparse *array)
{
    uint32_t nodes = array->root ? 2 : 0; /* the root, and near enough the level below it */
    for (struct sparse_walk walk = {array, 0, SPARSE_LIMIT}; next_leaf(&walk);)
        nodes++;
    return nodes * sizeof(struct sparse_node);
}

void sparse_destroy(struct sparse *array)
{
    struct sparse_node *root = array->root;
    for (unsigned i = 0; root && i < SPARSE_FANOUT; i++) {
        struct sparse_node *middle = root->entries[i];
        for (unsigned j = 0; middle && j < SPARSE_FANOUT; j++)
            heap_free(middle->entries[j]);
        heap_free(middle);
    }
    free_node(&array->root);
}
