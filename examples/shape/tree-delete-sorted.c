/* Deletes a key from a binary search tree, which stays one. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *left, *right;
    int key;
};

/* Frees the top cell of a subtree. Its successor, if it needs one, takes its place. */
static struct node *without_top(struct node *top)
{
    struct node *heir;
    if (top->left == NULL) {
        heir = top->right;
    } else if (top->right == NULL) {
        heir = top->left;
    } else {
        struct node *above = NULL;
        heir = top->right;
        while (heir->left != NULL) {
            above = heir;
            heir = heir->left;
        }
        if (above != NULL) {
            above->left = heir->right;
            heir->right = top->right;
        }
        heir->left = top->left;
    }
    free(top);
    return heir;
}

struct node *delete_key(struct node *root, int key)
{
    PHIAL_ASSUME_SEARCH_TREE(root, left, right, key);
    struct node **link = &root;
    while (*link != NULL && (*link)->key != key) {
        if (key < (*link)->key)
            link = &(*link)->left;
        else
            link = &(*link)->right;
    }
    if (*link != NULL)
        *link = without_top(*link);
    PHIAL_ASSERT_SEARCH_TREE(root, left, right, key);
    return root;
}
