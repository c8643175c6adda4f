/* An early goto reaches a destructor that reads a member not yet allocated. */
#include <stdlib.h>

struct window { unsigned char *bytes; size_t size; };
struct inflater { struct window *win; int bits; };

static void inflater_free(struct inflater *z)
{
#ifdef FIXED
    if (z->win)
        free(z->win->bytes);
#else
    free(z->win->bytes);
#endif
    free(z->win);
    free(z);
}

struct inflater *inflater_new(int bits)
{
    struct inflater *z = calloc(1, sizeof *z);
    if (!z)
        return NULL;
    if (bits < 8 || bits > 15)
        goto fail;
    z->bits = bits;
    if (!(z->win = calloc(1, sizeof *z->win)))
        goto fail;
    z->win->size = (size_t)1 << bits;
    if (!(z->win->bytes = malloc(z->win->size)))
        goto fail;
    return z;
fail:
    inflater_free(z); /* expect: null-dereference */
    return NULL;
}

#ifdef DRIVER
int main(void)
{
    struct inflater *z = inflater_new(20);
    if (z)
        inflater_free(z);
    return 0;
}
#endif
