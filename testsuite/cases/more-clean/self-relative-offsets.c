/* Links are stored as distances from their own field, so they stay valid in a copy after the original is freed. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

struct image { size_t size; ptrdiff_t name, note; };

static void link_set(struct image *im, ptrdiff_t *field, size_t target) { *field = (char *)im + target - (char *)field; }

static const char *link_get(const struct image *im, size_t field)
{
    const char *at = (const char *)im + field;
    ptrdiff_t distance = *(const ptrdiff_t *)at;
    return distance ? at + distance : NULL;
}

long relocated_length(const char *name, const char *note)
{
    size_t a = strlen(name) + 1, b = note ? strlen(note) + 1 : 0;
    struct image *im = calloc(1, sizeof *im + a + b), *moved;
    if (!im)
        return -1;
    im->size = sizeof *im + a + b;
    memcpy(im + 1, name, a);
    link_set(im, &im->name, sizeof *im);
    if (b) {
        memcpy((char *)(im + 1) + a, note, b);
        link_set(im, &im->note, sizeof *im + a);
    }
    if ((moved = malloc(im->size)))
        memcpy(moved, im, im->size);
    free(im);
    if (!moved)
        return -1;
    long n = strlen(link_get(moved, offsetof(struct image, name)));
    if (note)
        n += strlen(link_get(moved, offsetof(struct image, note)));
    free(moved);
    return n;
}

#ifdef DRIVER
int main(void) { return relocated_length("abc", "de") != 5 || relocated_length("x", NULL) != 1; }
#endif
