/* Trees, with rotations that share a subtree for a moment. */
/* flags: -fplugin-arg-phial-disable=all -fplugin-arg-phial-enable=shape */
#include "cells.h"

tree *rotate_right(tree *top)
{
    PHIAL_ASSUME_SEARCH_TREE(top, left, right, key);
    PHIAL_ASSUME_THAT(top && top->left);
    tree *pivot = top->left;
#ifdef FIXED
    top->left = pivot->right;
#endif
    pivot->right = top; /* expect: shape */
    PHIAL_ASSERT_SEARCH_TREE(pivot, left, right, key);
    return pivot;
}

void free_tree(tree *root)
{
    PHIAL_ASSUME_TREE(root, left, right);
    while (root) {
        tree *left = root->left;
        if (left) {
            root->left = left->right;
            left->right = root;
            root = left;
        } else {
            tree *right = root->right;
            free(root);
            root = right;
        }
    }
}

tree *mirror_top(tree *root)
{
    PHIAL_ASSUME_SEARCH_TREE(root, left, right, key);
    if (root) {
        tree *left = root->left;
        root->left = root->right;
        root->right = left;
        PHIAL_ASSERT_DISJOINT_TREES(root->left, root->right, left, right);
    }
    PHIAL_ASSERT_TREE(root, left, right);
#ifndef FIXED
    PHIAL_ASSERT_SEARCH_TREE(root, left, right, key); /* expect: shape */
#endif
    return root;
}

tree *add_top(tree *a)
{
    PHIAL_ASSUME_TREE(a, left, right);
    tree *top = malloc(sizeof *top);
    if (!top)
        abort();
    top->left = a;
#ifdef FIXED
    top->right = NULL;
#else
    top->right = a;
#endif
    PHIAL_ASSERT_TREE(top, left, right); /* expect: shape */
    return top;
}

tree *insert(tree *root, unsigned char key)
{
    PHIAL_ASSUME_SEARCH_TREE(root, left, right, key);
    tree **at = &root;
    while (*at)
        at = key < (*at)->key ? &(*at)->left : &(*at)->right;
    if ((*at = calloc(1, sizeof **at)))
        (*at)->key = key;
    PHIAL_ASSERT_SEARCH_TREE(root, left, right, key);
    return root;
}

/* Deletes the top key by copying its successor's. */
void delete_top(tree *root)
{
    PHIAL_ASSUME_SEARCH_TREE(root, left, right, key);
    PHIAL_ASSUME_THAT(root && root->right);
    tree **at = &root->right;
    while ((*at)->left)
        at = &(*at)->left;
    tree *successor = *at;
    root->key = successor->key;
    *at = successor->right;
    free(successor);
    PHIAL_ASSERT_SEARCH_TREE(root, left, right, key);
}

/* Day, Stout and Warren's first phase. */
tree *to_vine(tree *root)
{
    PHIAL_ASSUME_SEARCH_TREE(root, left, right, key);
    for (tree **at = &root; *at;) {
        tree *top = *at, *pivot = top->left;
        if (!pivot) {
            at = &top->right;
            continue;
        }
        top->left = pivot->right;
        pivot->right = top;
        *at = pivot;
    }
    PHIAL_ASSERT_SEARCH_TREE(root, left, right, key);
    return root;
}
