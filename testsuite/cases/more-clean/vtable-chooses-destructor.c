/* The method table pairs each object with its own layout, so only the heap variant is downcast and freed. */
#include <stddef.h>
#include <stdlib.h>

struct source { const struct methods *m; };
struct methods { int (*next)(struct source *); void (*close)(struct source *); };
struct countdown { int left; struct source base; };
#define COUNTDOWN(s) ((struct countdown *)((char *)(s) - offsetof(struct countdown, base)))

static int empty_next(struct source *s) { (void)s; return 0; }
static int countdown_next(struct source *s) { return COUNTDOWN(s)->left--; }
static void countdown_close(struct source *s) { free(COUNTDOWN(s)); }

static const struct methods empty_methods = { empty_next, NULL };
static const struct methods countdown_methods = { countdown_next, countdown_close };

static struct source *source_open(int n)
{
    static struct source empty = { &empty_methods };
    struct countdown *c = n > 0 ? malloc(sizeof *c) : NULL;
    if (!c)
        return &empty;
    c->left = n;
    c->base.m = &countdown_methods;
    return &c->base;
}

long source_total(short n)
{
    struct source *s = source_open(n);
    long total = 0;
    for (int v; (v = s->m->next(s));)
        total += v;
    if (s->m->close)
        s->m->close(s);
    return total;
}

#ifdef DRIVER
int main(void) { return source_total(4) != 10 || source_total(0); }
#endif
