/* A node constructor sets only one child, and the height computation follows the other. */
#include <stdlib.h>

struct node { int key; struct node *left, *right; int height; };

static struct node *node_new(int key)
{
    struct node *n = malloc(sizeof *n);
    if (!n)
        return NULL;
    n->key = key;
    n->left = NULL;
#ifdef FIXED
    n->right = NULL;
#endif
    return n;
}

static int height_of(const struct node *n) { return n ? n->height : 0; }

static void fix_height(struct node *n)
{
    int l = height_of(n->left), r = height_of(n->right);
    n->height = 1 + (l > r ? l : r);
}

struct node *tree_with_left(int key, struct node *left)
{
    struct node *n = node_new(key);
    if (!n)
        return NULL;
    n->left = left;
    fix_height(n); /* expect: uninitialized-pointer */
    return n;
}

#ifdef DRIVER
int main(void)
{
    free(tree_with_left(5, NULL));
    return 0;
}
#endif
