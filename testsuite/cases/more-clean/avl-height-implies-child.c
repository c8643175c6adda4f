/* A side that is taller than its sibling cannot be empty, so the rotations never meet a null child. */
#include <stddef.h>

struct avl { struct avl *kid[2]; int key, height; };

static int height(const struct avl *t) { return t ? t->height : 0; }

static struct avl *measured(struct avl *t)
{
    int l = height(t->kid[0]), r = height(t->kid[1]);
    t->height = 1 + (l > r ? l : r);
    return t;
}

static struct avl *lift(struct avl *t, int side)
{
    struct avl *up = t->kid[side];
    t->kid[side] = up->kid[!side];
    up->kid[!side] = measured(t);
    return measured(up);
}

struct avl *avl_insert(struct avl *t, struct avl *fresh)
{
    if (!t) {
        fresh->kid[0] = fresh->kid[1] = NULL;
        return measured(fresh);
    }
    int dir = fresh->key > t->key;
    t->kid[dir] = avl_insert(t->kid[dir], fresh);
    int lean = height(t->kid[1]) - height(t->kid[0]);
    if (lean > -2 && lean < 2)
        return measured(t);
    int tall = lean > 0;
    if (height(t->kid[tall]->kid[!tall]) > height(t->kid[tall]->kid[tall]))
        t->kid[tall] = lift(t->kid[tall], !tall);
    return lift(t, tall);
}

#ifdef DRIVER
int main(void)
{
    struct avl nodes[31], *root = NULL;
    for (int i = 0; i < 31; i++) {
        nodes[i].key = i * 12 % 31;
        root = avl_insert(root, &nodes[i]);
    }
    return root->height > 6;
}
#endif
