/*
 * A sequence kept as a balanced binary tree (Adelson-Velsky and Landis, 1962). The heights of a
 * node's two subtrees never differ by more than one, so each operation takes O(log n) steps.
 *
 * As with list.h, a member embeds its node, so nothing here allocates or fails. The tree knows no
 * keys. Its user says where each node goes, and searches by walking down from the root.
 *
 * Each node also has a weight, and knows the greatest weight in its subtree. A search for a heavy
 * node can therefore skip every subtree that holds only light ones.
 */
#pragma once

#include "lib/base.h"

enum tree_side {
    TREE_LEFT, /* earlier in the sequence */
    TREE_RIGHT
};

struct tree_node {
    struct tree_node *parent, *child[2];
    uint32_t weight;
    uint32_t height, heaviest; /* of its subtree */
};

/* All zeros is an empty tree. */
struct tree {
    struct tree_node *root;
};

/* In these three, NULL stands for the place after the last node, and before the first. */
struct tree_node *tree_next(const struct tree *tree, const struct tree_node *node);
struct tree_node *tree_previous(const struct tree *tree, const struct tree_node *node);
void tree_insert_before(struct tree *tree, struct tree_node *position, struct tree_node *node,
                        uint32_t weight);

void tree_remove(struct tree *tree, struct tree_node *node);
void tree_set_weight(struct tree_node *node, uint32_t weight);

/* The first node, from `node` onwards, that has at least this weight; or NULL. */
struct tree_node *tree_find_heavy(struct tree_node *node, uint32_t weight);
