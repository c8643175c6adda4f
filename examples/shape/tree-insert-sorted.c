/* Inserts a key into a binary search tree, which stays one. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *left, *right;
    int key;
};

struct node *insert(struct node *root, int key)
{
    PHIAL_ASSUME_SEARCH_TREE(root, left, right, key);
    struct node *parent = NULL;
    struct node *cursor = root;
    while (cursor != NULL) {
        parent = cursor;
        if (key < cursor->key)
            cursor = cursor->left;
        else
            cursor = cursor->right;
    }
    struct node *leaf = malloc(sizeof *leaf);
    if (leaf == NULL)
        abort();
    leaf->key = key;
    leaf->left = NULL;
    leaf->right = NULL;
    if (parent == NULL)
        root = leaf;
    else if (key < parent->key)
        parent->left = leaf;
    else
        parent->right = leaf;
    PHIAL_ASSERT_SEARCH_TREE(root, left, right, key);
    return root;
}
