/* A failed attach keeps the reference it took, so the creator's release never frees the buffer. */
#include <stdlib.h>

struct buffer { int refs; unsigned width; };
struct plane { struct buffer *fb; unsigned max_width; };

static struct buffer *buffer_get(struct buffer *b)
{
    b->refs++;
    return b;
}

static void buffer_put(struct buffer *b)
{
    if (b && --b->refs == 0)
        free(b);
}

static int plane_attach(struct plane *p, struct buffer *b)
{
    buffer_get(b);
    if (b->width > p->max_width) {
#ifdef FIXED
        buffer_put(b);
#endif
        return -1;
    }
    buffer_put(p->fb);
    p->fb = b;
    return 0;
}

int show_blank(struct plane *p, unsigned width)
{
    struct buffer *b = malloc(sizeof *b);
    if (!b)
        return -1;
    *b = (struct buffer){ 1, width };
    int rc = plane_attach(p, b);
    buffer_put(b);
    return rc; /* expect: leak */
}

#ifdef DRIVER
int main(void)
{
    struct plane p = { NULL, 1920 };
    show_blank(&p, 4096);
    buffer_put(p.fb);
    return 0;
}
#endif
