/* A single hook allocates, resizes and frees depending on the new size, and a failed resize leaves the block alone. */
#include <stdlib.h>

struct allocator { void *(*resize)(struct allocator *, void *, size_t, size_t); size_t used, quota; };

static void *quota_resize(struct allocator *a, void *p, size_t was, size_t size)
{
    if (!size) {
        free(p);
        p = NULL;
    } else if (a->used - was + size > a->quota || !(p = realloc(p, size))) {
        return NULL;
    }
    a->used += size - was;
    return p;
}

#define RESIZE(a, p, was, n) ((a)->resize(a, p, (was) * sizeof *(p), (n) * sizeof *(p)))

static size_t fill_squares(struct allocator *a, unsigned short wanted)
{
    size_t *v = NULL, n = 0;
    while (n < wanted) {
        size_t *grown = RESIZE(a, v, n, n + 1);
        if (!grown)
            break;
        v = grown;
        v[n] = n ? v[n - 1] + 2 * n - 1 : 0;
        n++;
    }
    size_t last = n ? v[n - 1] : 0;
    RESIZE(a, v, n, 0);
    return last;
}

size_t last_square(unsigned short wanted, size_t quota)
{
    struct allocator a = { quota_resize, 0, quota };
    return fill_squares(&a, wanted);
}

#ifdef DRIVER
int main(void) { return last_square(5, 999) != 16 || last_square(5, 3 * sizeof(size_t)) != 4 || last_square(5, 0); }
#endif
