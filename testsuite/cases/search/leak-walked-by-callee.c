/* A callee that only walks a list has not taken its first node. */
#include <stdlib.h>

struct node { struct node *next; int weight; };

static int total(const struct node *node)
{
    int sum = 0;
    for (; node; node = node->next)
        sum += node->weight;
    return sum;
}

int weigh(int weight)
{
    struct node *first = malloc(sizeof *first);
    if (!first)
        return 0;
    first->next = NULL;
    first->weight = weight;
    int sum = total(first);
#ifdef FIXED
    free(first);
#endif
    return sum; /* expect: leak */
}
