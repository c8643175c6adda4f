/* Only a root owns a summary, so the one freed by a merge is never reached again through its former owner. */
#include <stdlib.h>

struct member { struct member *parent; size_t *size; };

static struct member *find(struct member *m)
{
    while (m->parent != m)
        m = m->parent = m->parent->parent;
    return m;
}

static void unite(struct member *a, struct member *b)
{
    if ((a = find(a)) == (b = find(b)))
        return;
    b->parent = a;
    *a->size += *b->size;
    free(b->size);
}

size_t first_group_size(const unsigned (*pairs)[2], size_t n)
{
    struct member m[8];
    size_t made, size = 0;
    for (made = 0; made < 8 && (m[made].size = malloc(sizeof(size_t))); made++) {
        m[made].parent = &m[made];
        *m[made].size = 1;
    }
    if (made == 8) {
        for (size_t i = 0; i < n; i++)
            unite(&m[pairs[i][0] % 8], &m[pairs[i][1] % 8]);
        size = *find(m)->size;
    }
    for (size_t i = 0; i < made; i++)
        if (m[i].parent == &m[i])
            free(m[i].size);
    return size;
}

#ifdef DRIVER
int main(void) { return first_group_size((const unsigned[][2]){ { 1, 0 }, { 2, 1 }, { 0, 2 }, { 5, 6 } }, 4) != 3; }
#endif
