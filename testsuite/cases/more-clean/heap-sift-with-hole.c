/* Sifting briefly leaves one timer in two slots, but each is popped once, and the unused slot zero is never read. */
#include <stdlib.h>

struct timer { int due; };
struct heap { struct timer *at[17]; unsigned n; };

static void heap_push(struct heap *h, struct timer *t)
{
    unsigned hole = ++h->n;
    for (; hole > 1 && h->at[hole / 2]->due > t->due; hole /= 2)
        h->at[hole] = h->at[hole / 2];
    h->at[hole] = t;
}

static struct timer *heap_pop(struct heap *h)
{
    struct timer *top = h->at[1], *last = h->at[h->n--];
    unsigned hole = 1, kid;
    while ((kid = hole * 2) <= h->n) {
        kid += kid < h->n && h->at[kid + 1]->due < h->at[kid]->due;
        if (last->due <= h->at[kid]->due)
            break;
        h->at[hole] = h->at[kid];
        hole = kid;
    }
    h->at[hole] = last;
    return top;
}

unsigned order_deadlines(int *due, unsigned n)
{
    struct heap h;
    unsigned done = 0;
    h.n = 0;
    for (unsigned i = 0; i < n && i < 16; i++) {
        struct timer *t = malloc(sizeof *t);
        if (!t)
            break;
        t->due = due[i];
        heap_push(&h, t);
    }
    while (h.n) {
        struct timer *t = heap_pop(&h);
        due[done++] = t->due;
        free(t);
    }
    return done;
}

#ifdef DRIVER
int main(void)
{
    int due[18];
    for (int i = 0; i < 18; i++)
        due[i] = i * 7 % 16;
    return order_deadlines(due, 18) != 16 || due[0] || due[15] != 15 || order_deadlines(due, 1) != 1;
}
#endif
