/* A builder with no capacity points at a string literal, which is never written, resized or freed. */
#include <stdlib.h>
#include <string.h>

struct builder { char *s; size_t len, cap; };
#define BUILDER_EMPTY ((struct builder){ (char *)"", 0, 0 })

static int append(struct builder *b, const char *more)
{
    size_t n = strlen(more);
    if (!n)
        return 0;
    if (b->len + n >= b->cap) {
        char *s = realloc(b->cap ? b->s : NULL, b->len + n + 8);
        if (!s)
            return -1;
        b->s = s;
        b->cap = b->len + n + 8;
    }
    memcpy(b->s + b->len, more, n + 1);
    b->len += n;
    return 0;
}

static void chop(struct builder *b, char c)
{
    while (b->len && b->s[b->len - 1] == c)
        b->s[--b->len] = '\0';
}

int joins_to(const char *a, const char *b, const char *expected)
{
    struct builder path = BUILDER_EMPTY;
    int failed = append(&path, a);
    chop(&path, '/');
    failed |= append(&path, b);
    int same = !strcmp(path.s, expected);
    if (path.cap)
        free(path.s);
    return failed ? -1 : same;
}

#ifdef DRIVER
int main(void) { return joins_to("usr//", "/share/manuals", "usr/share/manuals") != 1 || joins_to("", "", "") != 1; }
#endif
