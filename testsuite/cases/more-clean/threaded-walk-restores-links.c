/* The walk threads temporary links through the tree, even to a stack node, and removes every one before returning. */
#include <stddef.h>

struct node { struct node *left, *right; int key; };

size_t keys_in_order(struct node *root, int *out, size_t room)
{
    struct node top = { root, NULL, 0 }, *at = &top;
    size_t n = 0;
    while (at) {
        if (at->left) {
            struct node *before = at->left;
            while (before->right && before->right != at)
                before = before->right;
            if (!before->right) {
                before->right = at;
                at = at->left;
                continue;
            }
            before->right = NULL;
        }
        if (at != &top && n++ < room)
            out[n - 1] = at->key;
        at = at->right;
    }
    return n;
}

#ifdef DRIVER
int main(void)
{
    struct node a = { 0, 0, 1 }, c = { 0, 0, 3 }, b = { &a, &c, 2 };
    int out[3];
    return keys_in_order(&b, NULL, 0) != 3 || keys_in_order(&b, out, 3) != 3 || out[2] != 3 || c.right
        || keys_in_order(NULL, out, 3);
}
#endif
