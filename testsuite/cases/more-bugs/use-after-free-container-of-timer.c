/* A one-shot timer's callback frees the enclosing object, and the dispatcher then clears a flag in the timer. */
#include <stddef.h>
#include <stdlib.h>

struct timer { void (*fire)(struct timer *); int armed; };
struct probe { int *result; struct timer timeout; };

static void probe_expired(struct timer *t)
{
    struct probe *p = (struct probe *)((char *)t - offsetof(struct probe, timeout));
    *p->result = -110;
    free(p);
}

static void timer_arm(struct timer *t, void (*fn)(struct timer *))
{
    t->fire = fn;
    t->armed = 1;
}

int probe_without_reply(void)
{
    int result = 0;
    struct probe *p = malloc(sizeof *p);
    if (!p)
        return -12;
    p->result = &result;
    struct timer *t = &p->timeout;
    timer_arm(t, probe_expired);
#ifdef FIXED
    t->armed = 0;
    t->fire(t);
#else
    t->fire(t);
    t->armed = 0; /* expect: use-after-free */
#endif
    return result;
}

#ifdef DRIVER
int main(void)
{
    probe_without_reply();
    return 0;
}
#endif
