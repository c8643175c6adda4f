/* A palette pointer set only for colour output is also used for underlined output, many options later. */
/* flags: -fplugin-arg-phial-level=2 */
#include <stdio.h>

struct palette { int accent; };
struct style { const struct palette *pal; int width; };
static const struct palette default_palette = { 34 };

static int accent_of(const struct style *s) { return s->pal->accent; }

int emit_style(unsigned flags, int colour, int underline)
{
    struct style s = { NULL, 0 };
    if (colour)
        s.pal = &default_palette;
    if (flags & 0x0001) s.width += printf("bold ");
    if (flags & 0x0002) s.width += printf("dim ");
    if (flags & 0x0004) s.width += printf("italic ");
    if (flags & 0x0008) s.width += printf("blink ");
    if (flags & 0x0010) s.width += printf("reverse ");
    if (flags & 0x0020) s.width += printf("hidden ");
    if (flags & 0x0040) s.width += printf("strike ");
    if (flags & 0x0080) s.width += printf("frame ");
    if (flags & 0x0100) s.width += printf("circle ");
    if (flags & 0x0200) s.width += printf("overline ");
    if (flags & 0x0400) s.width += printf("super ");
    if (flags & 0x0800) s.width += printf("sub ");
    if (flags & 0x1000) s.width += printf("wide ");
    if (flags & 0x2000) s.width += printf("tall ");
    if (flags & 0x4000) s.width += printf("shadow ");
    if (flags & 0x8000) s.width += printf("outline ");
#ifdef FIXED
    if (underline && colour)
#else
    if (underline)
#endif
        s.width += printf("ul=%d", accent_of(&s)); /* expect: null-dereference */
    return s.width;
}

#ifdef DRIVER
int main(void) { return emit_style(5, 0, 1) <= 0; }
#endif
