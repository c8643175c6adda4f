/* A helper allocates into its own copy of a struct, so the caller never sees the block. */
#include <stdlib.h>

struct bitmap { unsigned char *bits; size_t size; };

#ifdef FIXED
static int bitmap_reserve(struct bitmap *b, size_t size)
{
    b->bits = calloc(size, 1);
    b->size = b->bits ? size : 0;
    return b->bits ? 0 : -1;
}
#else
static int bitmap_reserve(struct bitmap *b, size_t size)
{
    struct bitmap copy = *b;
    copy.bits = calloc(size, 1);
    copy.size = copy.bits ? size : 0;
    return copy.bits ? 0 : -1; /* expect: leak */
}
#endif

int count_distinct(const unsigned char *p, size_t n)
{
    struct bitmap seen = { NULL, 0 };
    int distinct = 0;
    if (bitmap_reserve(&seen, 256) < 0)
        return -1;
    for (size_t i = 0; i < n; i++)
        if (p[i] < seen.size && !seen.bits[p[i]]) {
            seen.bits[p[i]] = 1;
            distinct++;
        }
    free(seen.bits);
    return distinct;
}

#ifdef DRIVER
int main(void)
{
    count_distinct((const unsigned char *)"abca", 4);
    return 0;
}
#endif
