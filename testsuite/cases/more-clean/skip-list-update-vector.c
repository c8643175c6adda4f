/* The search fills the update vector at every level, and a tower is indexed only below its own height. */
#include <stdlib.h>

#define LEVELS 4
struct tower { int key, height; struct tower *next[]; };
struct skip { struct tower *first[LEVELS]; unsigned made; };

static struct tower *seek(struct skip *s, int key, struct tower **update[LEVELS])
{
    struct tower **row = s->first;
    for (int l = LEVELS; l-- > 0;) {
        while (row[l] && row[l]->key < key)
            row = row[l]->next;
        update[l] = &row[l];
    }
    return row[0] && row[0]->key == key ? row[0] : NULL;
}

int skip_insert(struct skip *s, int key)
{
    struct tower **update[LEVELS];
    if (seek(s, key, update))
        return 0;
    int height = 1 + __builtin_ctz(++s->made | 1u << (LEVELS - 1));
    struct tower *t = malloc(sizeof *t + height * sizeof t->next[0]);
    if (!t)
        return -1;
    t->key = key;
    t->height = height;
    for (int l = 0; l < height; l++) {
        t->next[l] = *update[l];
        *update[l] = t;
    }
    return 1;
}

void skip_erase(struct skip *s, int key)
{
    struct tower **update[LEVELS], *t = seek(s, key, update);
    for (int l = 0; t && l < t->height; l++)
        *update[l] = t->next[l];
    free(t);
}

void skip_clear(struct skip *s)
{
    while (s->first[0])
        skip_erase(s, s->first[0]->key);
}

#ifdef DRIVER
int main(void)
{
    struct skip s = { 0 };
    int added = 0;
    for (int i = 0; i < 30; i++)
        added += skip_insert(&s, i * 5 % 19);
    skip_erase(&s, 7);
    skip_erase(&s, 70);
    skip_clear(&s);
    return added != 19;
}
#endif
