#include "lib/tree.h"

static uint32_t height(const struct tree_node *node)
{
    return node ? node->height : 0;
}

static uint32_t heaviest(const struct tree_node *node)
{
    return node ? node->heaviest : 0;
}

/* Brings a node's height and heaviest up to date with its children's. True if either changed. */
static bool update(struct tree_node *node)
{
    const struct tree_node *left = node->child[TREE_LEFT], *right = node->child[TREE_RIGHT];
    uint32_t old_height = node->height, old_heaviest = node->heaviest;
    node->height = 1 + MAX(height(left), height(right));
    node->heaviest = MAX(node->weight, MAX(heaviest(left), heaviest(right)));
    return node->height != old_height || node->heaviest != old_heaviest;
}

static enum tree_side side_of(const struct tree_node *node)
{
    return node == node->parent->child[TREE_RIGHT] ? TREE_RIGHT : TREE_LEFT;
}

static void set_child(struct tree_node *parent, enum tree_side side, struct tree_node *child)
{
    parent->child[side] = child;
    if (child)
        child->parent = parent;
}

/* Hangs `heir`, which may be NULL, where `node` hangs now. */
static void replace(struct tree *tree, const struct tree_node *node, struct tree_node *heir)
{
    if (node->parent)
        node->parent->child[side_of(node)] = heir;
    else
        tree->root = heir;
    if (heir)
        heir->parent = node->parent;
}

/*
 * Lifts a node above its parent. The order, a node b parent c, stays the same.
 *
 *          parent              node
 *          /    \              /   \
 *        node    c    -->     a   parent
 *        /  \                     /    \
 *       a    b                   b      c
 */
static void rotate_up(struct tree *tree, struct tree_node *node)
{
    struct tree_node *parent = node->parent;
    enum tree_side side = side_of(node);
    replace(tree, parent, node);
    set_child(parent, side, node->child[!side]);
    set_child(node, !side, parent);
    update(parent);
    update(node);
}

/* Something has changed at `node`. Works upwards from there, until nothing more changes. */
static void rebalance(struct tree *tree, struct tree_node *node)
{
    for (; node; node = node->parent) {
        enum tree_side side = height(node->child[TREE_RIGHT]) > height(node->child[TREE_LEFT]);
        struct tree_node *taller = node->child[side];
        if (height(taller) > height(node->child[!side]) + 1) {
            /* One rotation would only move a tall inner grandchild across, so it rises twice. */
            if (height(taller->child[!side]) > height(taller->child[side])) {
                taller = taller->child[!side];
                rotate_up(tree, taller);
            }
            rotate_up(tree, taller);
            node = taller;
        } else if (!update(node)) {
            return;
        }
    }
}

static struct tree_node *outermost(struct tree_node *node, enum tree_side side)
{
    while (node && node->child[side])
        node = node->child[side];
    return node;
}

/* The nearest node on that side of the whole subtree of `node`. */
static struct tree_node *beyond(const struct tree_node *node, enum tree_side side)
{
    while (node->parent && side_of(node) == side)
        node = node->parent;
    return node->parent;
}

static struct tree_node *neighbour(const struct tree *tree, const struct tree_node *node,
                                   enum tree_side side)
{
    if (!node)
        return outermost(tree->root, !side);
    return node->child[side] ? outermost(node->child[side], !side) : beyond(node, side);
}

struct tree_node *tree_next(const struct tree *tree, const struct tree_node *node)
{
    return neighbour(tree, node, TREE_RIGHT);
}

struct tree_node *tree_previous(const struct tree *tree, const struct tree_node *node)
{
    return neighbour(tree, node, TREE_LEFT);
}

void tree_insert_before(struct tree *tree, struct tree_node *position, struct tree_node *node,
                        uint32_t weight)
{
    *node = (struct tree_node){.weight = weight, .height = 1, .heaviest = weight};
    if (!tree->root)
        tree->root = node;
    else if (position && !position->child[TREE_LEFT])
        set_child(position, TREE_LEFT, node);
    else
        set_child(tree_previous(tree, position), TREE_RIGHT, node);
    rebalance(tree, node->parent);
}

/* For a node that has at most one child, which takes its place. */
static void cut_out(struct tree *tree, const struct tree_node *node)
{
    replace(tree, node, node->child[TREE_LEFT] ? node->child[TREE_LEFT] : node->child[TREE_RIGHT]);
    rebalance(tree, node->parent);
}

void tree_remove(struct tree *tree, struct tree_node *node)
{
    if (!node->child[TREE_LEFT] || !node->child[TREE_RIGHT]) {
        cut_out(tree, node);
        return;
    }
    /* The next node has no left child, so it is easy to cut out. It then stands in for this one. */
    struct tree_node *heir = tree_next(tree, node);
    cut_out(tree, heir);
    replace(tree, node, heir);
    set_child(heir, TREE_LEFT, node->child[TREE_LEFT]);
    set_child(heir, TREE_RIGHT, node->child[TREE_RIGHT]);
    heir->height = node->height;
    heir->heaviest = node->heaviest;
    rebalance(tree, heir);
}

void tree_set_weight(struct tree_node *node, uint32_t weight)
{
    node->weight = weight;
    while (node && update(node))
        node = node->parent;
}

struct tree_node *tree_find_heavy(struct tree_node *node, uint32_t weight)
{
    while (node && node->weight < weight) {
        if (heaviest(node->child[TREE_RIGHT]) < weight) {
            node = beyond(node, TREE_RIGHT);
            continue;
        }
        node = node->child[TREE_RIGHT];
        while (heaviest(node->child[TREE_LEFT]) >= weight)
            node = node->child[TREE_LEFT];
    }
    return node;
}
