/* A visitor that needs a context is passed to the walker with none. */
#include <stdio.h>

struct sym { const char *name; int exported; };
struct listing { FILE *out; int shown; };
typedef void visit_fn(const struct sym *, void *);

static const struct sym builtins[] = { { "print", 1 }, { "gc", 0 }, { "len", 1 } };

static void each_builtin(visit_fn *fn, void *ctx)
{
    for (size_t i = 0; i < sizeof builtins / sizeof *builtins; i++)
        fn(&builtins[i], ctx);
}

static void show_symbol(const struct sym *s, void *ctx)
{
    struct listing *l = ctx;
    l->shown++;
    fprintf(l->out, "%c %s\n", s->exported ? 'T' : 't', s->name);
}

int list_builtins(FILE *out)
{
    struct listing l = { out, 0 };
#ifdef FIXED
    each_builtin(show_symbol, &l);
#else
    each_builtin(show_symbol, NULL); /* expect: null-dereference */
#endif
    return l.shown;
}

#ifdef DRIVER
int main(void)
{
    list_builtins(stdout);
    return 0;
}
#endif
