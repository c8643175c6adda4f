/* A recursive function that fills an array, and passes it on to itself, does not keep it. */
#include <stdlib.h>

struct tree { struct tree *left; int value; };

static void gather(const struct tree *tree, int *values, int depth)
{
    if (!tree || depth >= 8)
        return;
    values[depth] = tree->value;
    gather(tree->left, values, depth + 1);
}

int second(const struct tree *tree)
{
    int *values = calloc(8, sizeof *values);
    if (!values)
        return 0;
    gather(tree, values, 0);
    int value = values[1];
#ifdef FIXED
    free(values);
#endif
    return value; /* expect: leak */
}
