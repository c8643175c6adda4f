/* Every leaf points at one static node of lowest priority, which is never rotated upward or freed. */
#include <stdlib.h>

struct treap { struct treap *lo, *hi; unsigned key, priority; };
static struct treap nil = { &nil, &nil, 0, 0 };

static struct treap *insert(struct treap *t, unsigned key)
{
    struct treap *up;
    if (t == &nil) {
        if (!(up = malloc(sizeof *up)))
            return t;
        *up = (struct treap){ t, t, key, key * 2654435761u | 1 };
        return up;
    }
    if (key < t->key) {
        up = t->lo = insert(t->lo, key);
        if (up->priority <= t->priority)
            return t;
        t->lo = up->hi;
        up->hi = t;
    } else {
        up = t->hi = insert(t->hi, key);
        if (up->priority <= t->priority)
            return t;
        t->hi = up->lo;
        up->lo = t;
    }
    return up;
}

static void destroy(struct treap *t)
{
    if (!t->priority)
        return;
    destroy(t->lo);
    destroy(t->hi);
    free(t);
}

unsigned largest_key(const unsigned *keys, size_t n)
{
    struct treap *root = &nil, *t;
    while (n--)
        root = insert(root, keys[n]);
    for (t = root; t->hi != &nil;)
        t = t->hi;
    unsigned key = t->key;
    destroy(root);
    return key;
}

#ifdef DRIVER
int main(void) { return largest_key((unsigned[]){ 4, 9, 1, 6, 3, 8 }, 6) != 9 || largest_key(NULL, 0); }
#endif
