/* A listener cancelled during dispatch is only marked, and is freed once the outermost dispatch has finished. */
#include <stdlib.h>

struct signal { struct listener *first; int dispatching; };
struct listener { struct listener *next; void (*call)(struct signal *, struct listener *); };

static void reap(struct signal *s)
{
    if (s->dispatching)
        return;
    for (struct listener **at = &s->first, *l; (l = *at);)
        if (l->call) {
            at = &l->next;
        } else {
            *at = l->next;
            free(l);
        }
}

void signal_cancel(struct signal *s, struct listener *l)
{
    l->call = NULL;
    reap(s);
}

int signal_once(struct signal *s)
{
    struct listener *l = malloc(sizeof *l);
    if (!l)
        return 0;
    *l = (struct listener){ s->first, signal_cancel };
    s->first = l;
    return 1;
}

int signal_emit(struct signal *s)
{
    int called = 0;
    s->dispatching++;
    for (struct listener *l = s->first; l; l = l->next)
        if (l->call) {
            l->call(s, l);
            called++;
        }
    s->dispatching--;
    reap(s);
    return called;
}

#ifdef DRIVER
int main(void)
{
    struct signal s = { NULL, 0 };
    int added = signal_once(&s) + signal_once(&s);
    return signal_emit(&s) != added || signal_emit(&s) || s.first;
}
#endif
