/* Each block is registered with its destructor, or destroyed at once when there is no room, and all run in reverse. */
#include <stdlib.h>
#include <string.h>

struct scope { int n; struct { void (*run)(void *); void *arg; } action[4]; };

static void *defer(struct scope *s, void (*run)(void *), void *arg)
{
    if (!arg)
        return NULL;
    if (s->n == 4) {
        run(arg);
        return NULL;
    }
    s->action[s->n].run = run;
    return s->action[s->n++].arg = arg;
}

static int finish(struct scope *s, int result)
{
    while (s->n-- > 0)
        s->action[s->n].run(s->action[s->n].arg);
    return result;
}

static void wipe(void *text) { memset(text, 0, strlen(text)); }

int secrets_match(const char *typed, const char *stored)
{
    struct scope s;
    s.n = 0;
    char *a = defer(&s, free, strdup(typed));
    if (!defer(&s, wipe, a))
        return finish(&s, -1);
    char *b = defer(&s, free, strdup(stored));
    if (!defer(&s, wipe, b))
        return finish(&s, -1);
    a[strcspn(a, "\n")] = '\0';
    return finish(&s, !strcmp(a, b));
}

#ifdef DRIVER
int main(void) { return secrets_match("abc\n", "abc") != 1 || secrets_match("x", "y"); }
#endif
