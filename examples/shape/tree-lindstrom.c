/* Lindstrom's scan visits each cell of a tree three times without a stack or a mark, by rotating
 * its links. What it leaves is a tree of all the cells. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *left, *right;
    int key;
};

#define SENTINEL ((struct node *)-1)

struct node *scan(struct node *root)
{
    PHIAL_ASSUME_TREE(root, left, right);
    if (root == NULL)
        return NULL;
    struct node *previous = SENTINEL;
    struct node *current = root;
    while (current != SENTINEL) {
        struct node *next = current->left;
        current->left = current->right;
        current->right = previous;
        if (next == NULL) {
            previous = NULL;
        } else {
            previous = current;
            current = next;
        }
    }
    PHIAL_ASSERT_TREE(previous, left, right);
    return previous;
}
