/* Deutsch, Schorr and Waite's marking keeps its stack in the links that it came by, and restores
 * them on the way back. What it leaves is a tree of all the cells. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *left, *right;
    int marked, went_right;
};

struct node *mark(struct node *root)
{
    PHIAL_ASSUME_TREE(root, left, right);
    struct node *stack = NULL;
    struct node *tip = root;
    while (stack != NULL || (tip != NULL && !tip->marked)) {
        struct node *done = tip;
        if (tip != NULL && !tip->marked) {
            tip = done->left;
            done->left = stack;
            stack = done;
            stack->marked = 1;
            stack->went_right = 0;
        } else if (!stack->went_right) {
            tip = stack->right;
            stack->right = stack->left;
            stack->left = done;
            stack->went_right = 1;
        } else {
            tip = stack;
            stack = stack->right;
            tip->right = done;
        }
    }
    PHIAL_ASSERT_TREE(tip, left, right);
    return tip;
}
