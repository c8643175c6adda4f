/* Replacing a map entry frees the old key before the comparison that still reads it. */
#include <stdlib.h>
#include <string.h>

struct pair { char *key; int value; };
struct map { struct pair slot[8]; };

static struct pair *map_slot(struct map *m, const char *key)
{
    return &m->slot[(unsigned char)key[0] % 8];
}

static int pair_matches(const struct pair *p, const char *key)
{
    return p->key && strcmp(p->key, key) == 0;
}

/* Returns 1 when the key was already there. */
int map_put(struct map *m, const char *key, int value)
{
    struct pair *p = map_slot(m, key);
    char *copy = strdup(key);
    if (!copy)
        return -1;
#ifdef FIXED
    int existed = pair_matches(p, key);
    free(p->key);
#else
    free(p->key);
    int existed = pair_matches(p, key); /* expect: use-after-free */
#endif
    p->key = copy;
    p->value = value;
    return existed;
}

#ifdef DRIVER
int main(void)
{
    struct map m = { 0 };
    map_put(&m, "host", 1);
    map_put(&m, "host", 2);
    free(map_slot(&m, "host")->key);
    return 0;
}
#endif
