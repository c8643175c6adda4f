/* The payload dies with the last strong reference, while the control block lasts until the last weak one. */
#include <stdlib.h>

struct control { int strong, weak; int *payload; };

static void weak_drop(struct control *c)
{
    if (--c->weak == 0)
        free(c);
}

static void strong_drop(struct control *c)
{
    if (--c->strong)
        return;
    free(c->payload);
    weak_drop(c);
}

static int *upgrade(struct control *c) { return c->strong ? (c->strong++, c->payload) : NULL; }

int observe(int value, int owner_leaves_early)
{
    struct control *c = malloc(sizeof *c);
    if (!c || !(c->payload = malloc(sizeof *c->payload))) {
        free(c);
        return -1;
    }
    *c->payload = value;
    c->strong = c->weak = 1;
    struct control *watcher = c;
    watcher->weak++;
    if (owner_leaves_early)
        strong_drop(c);
    int *p = upgrade(watcher), seen = 0;
    if (!owner_leaves_early)
        strong_drop(c);
    if (p) {
        seen = *p;
        strong_drop(watcher);
    }
    weak_drop(watcher);
    return seen;
}

#ifdef DRIVER
int main(void) { return observe(7, 0) != 7 || observe(7, 1) != 0; }
#endif
