/* A close tag moves to the parent without noticing that the root has none. */
/* flags: -fplugin-arg-phial-level=2 */
#include <string.h>

struct scope { struct scope *parent; int children; };
struct builder { struct scope root; struct scope *current; };

static void builder_init(struct builder *b)
{
    b->root = (struct scope){ NULL, 0 };
    b->current = &b->root;
}

static void close_scope(struct builder *b)
{
#ifdef FIXED
    if (!b->current->parent)
        return;
#endif
    b->current = b->current->parent;
}

static void add_text(struct builder *b) { b->current->children++; }

int parse_fragment(const char *src)
{
    struct builder b;
    builder_init(&b);
    if (src[0] == '<' && src[1] == '/') {
        close_scope(&b);
        src += strcspn(src, ">");
    }
    if (*src)
        add_text(&b); /* expect: null-dereference */
    return b.root.children;
}

#ifdef DRIVER
int main(void)
{
    parse_fragment("</p>text");
    return 0;
}
#endif
