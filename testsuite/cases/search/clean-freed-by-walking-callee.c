/* A callee that frees each node that it walks has taken them all. */
#include <stdlib.h>

struct node { struct node *next; };

static void drop(struct node *node)
{
    while (node) {
        struct node *next = node->next;
        free(node);
        node = next;
    }
}

void build_and_drop(int count)
{
    struct node *first = NULL;
    for (int i = 0; i < count; i++) {
        struct node *node = malloc(sizeof *node);
        if (!node)
            break;
        node->next = first;
        first = node;
    }
    drop(first);
}
