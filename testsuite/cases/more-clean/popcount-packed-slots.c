/* The packed array has one element per set bit, so it is null only while no bit is set. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct sparse { uint32_t bits; char **packed; };

static int position(const struct sparse *s, uint32_t bit) { return __builtin_popcount(s->bits & (bit - 1)); }

static int sparse_set(struct sparse *s, unsigned key, const char *text)
{
    uint32_t bit = 1u << key % 32;
    int at = position(s, bit), n = __builtin_popcount(s->bits);
    char *copy = strdup(text), **grown;
    if (!copy)
        return -1;
    if (s->bits & bit) {
        free(s->packed[at]);
    } else if ((grown = realloc(s->packed, (n + 1) * sizeof *grown))) {
        memmove(grown + at + 1, grown + at, (n - at) * sizeof *grown);
        s->packed = grown;
        s->bits |= bit;
    } else {
        free(copy);
        return -1;
    }
    s->packed[at] = copy;
    return 0;
}

size_t last_per_initial(const char *const *words)
{
    struct sparse s = { 0, NULL };
    size_t total = 0;
    while (*words && !sparse_set(&s, (unsigned char)**words, *words))
        words++;
    char **p = s.packed;
    for (uint32_t rest = s.bits; rest; rest &= rest - 1) {
        total += strlen(*p);
        free(*p++);
    }
    free(s.packed);
    return total;
}

#ifdef DRIVER
int main(void) { return last_per_initial((const char *[]){ "pear", "fig", "plums", "apple", NULL }) != 13; }
#endif
