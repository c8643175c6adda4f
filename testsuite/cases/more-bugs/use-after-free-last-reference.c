/* A glyph borrows a font without taking a reference, and the creator drops the only one before measuring. */
#include <stdlib.h>

struct font { int refs; int advance; };
struct glyph { struct font *font; int cells; };

static struct font *font_load(int advance)
{
    struct font *f = malloc(sizeof *f);
    if (f) {
        f->refs = 1;
        f->advance = advance;
    }
    return f;
}

static void font_unref(struct font *f)
{
    if (--f->refs == 0)
        free(f);
}

static void glyph_init(struct glyph *g, struct font *f, int cells)
{
#ifdef FIXED
    f->refs++;
#endif
    g->font = f;
    g->cells = cells;
}

static int glyph_width(const struct glyph *g) { return g->cells * g->font->advance; }

int text_width(int cells)
{
    struct glyph g;
    struct font *f = font_load(8);
    if (!f)
        return -1;
    glyph_init(&g, f, cells);
    font_unref(f);
    int w = glyph_width(&g); /* expect: use-after-free */
#ifdef FIXED
    font_unref(g.font);
#endif
    return w;
}

#ifdef DRIVER
int main(void)
{
    text_width(2);
    return 0;
}
#endif
