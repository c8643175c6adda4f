/* Deleted slots hold the address of a static marker, which is never compared as text or freed. */
#include <stdlib.h>
#include <string.h>

#define SIZE 8
static char tombstone;
#define LIVE(p) ((p) && (p) != &tombstone)
struct set { char *slot[SIZE]; };

static char **probe(struct set *s, const char *key)
{
    char **vacant = NULL;
    for (unsigned i = 0; i < SIZE; i++) {
        char **p = &s->slot[((unsigned char)*key + i) % SIZE];
        if (LIVE(*p)) {
            if (!strcmp(*p, key))
                return p;
            continue;
        }
        if (!vacant)
            vacant = p;
        if (!*p)
            break;
    }
    return vacant;
}

int count_unpaired(const char *const *keys, size_t n)
{
    struct set s = { { 0 } };
    int left = 0;
    for (size_t i = 0; i < n; i++) {
        char **p = probe(&s, keys[i]), *copy;
        if (!p)
            break;
        if (LIVE(*p)) {
            free(*p);
            *p = &tombstone;
        } else if ((copy = strdup(keys[i]))) {
            *p = copy;
        }
    }
    for (int i = 0; i < SIZE; i++)
        if (LIVE(s.slot[i])) {
            free(s.slot[i]);
            left++;
        }
    return left;
}

#ifdef DRIVER
int main(void) { return count_unpaired((const char *[]){ "a", "ab", "a", "ac", "ab", "z" }, 6) != 2; }
#endif
