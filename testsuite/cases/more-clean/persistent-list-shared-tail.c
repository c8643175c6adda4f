/* Lists share their tails, and releasing one stops at the first cell that another list still holds. */
#include <stdlib.h>

struct cons { unsigned holders; int head; struct cons *tail; };

static struct cons *hold(struct cons *c)
{
    if (c)
        c->holders++;
    return c;
}

static void release(struct cons *c)
{
    while (c && c->holders-- == 1) {
        struct cons *tail = c->tail;
        free(c);
        c = tail;
    }
}

static struct cons *prepend(int head, struct cons *tail)
{
    struct cons *c = malloc(sizeof *c);
    if (c)
        *c = (struct cons){ 1, head, hold(tail) };
    return c;
}

long branch_and_sum(int shared, int a, int b)
{
    struct cons *base = prepend(shared, NULL);
    if (!base)
        return -1;
    struct cons *left = prepend(a, base), *right = prepend(b, base);
    release(base);
    long sum = left ? (long)left->head + left->tail->head : 0;
    release(left);
    if (right)
        sum += (long)right->head + base->head;
    release(right);
    return sum;
}

#ifdef DRIVER
int main(void) { return branch_and_sum(10, 1, 2) != 23; }
#endif
