/* Left children are rotated onto the right spine, so a node is freed only after its left side is empty. */
#include <stdlib.h>

struct tree { struct tree *side[2]; int key; };

static size_t tree_destroy(struct tree *t)
{
    size_t freed = 0;
    for (struct tree *next; t; t = next) {
        if ((next = t->side[0])) {
            t->side[0] = next->side[1];
            next->side[1] = t;
        } else {
            next = t->side[1];
            free(t);
            freed++;
        }
    }
    return freed;
}

size_t count_distinct(const int *keys, size_t n)
{
    struct tree *root = NULL;
    for (size_t i = 0; i < n; i++) {
        struct tree **at = &root;
        while (*at && (*at)->key != keys[i])
            at = &(*at)->side[keys[i] > (*at)->key];
        if (!*at && !(*at = calloc(1, sizeof **at)))
            break;
        (*at)->key = keys[i];
    }
    return tree_destroy(root);
}

#ifdef DRIVER
int main(void) { return count_distinct((int[]){ 5, 2, 8, 2, 3, 1, 7, 5 }, 8) != 6 || count_distinct(NULL, 0); }
#endif
