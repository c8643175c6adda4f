/* Unlinking tests for a last node to move the tail and then writes through the missing successor. */
#include <stddef.h>

struct page { struct page *prev, *next; int number; };
struct lru { struct page *first, *last; unsigned count; };

struct page *lru_unlink(struct lru *l, struct page *p)
{
    struct page *before = p->prev, *after = p->next;
    if (before)
        before->next = after;
    else
        l->first = after;
    if (!after)
        l->last = before;
#ifdef FIXED
    else
        after->prev = before;
#else
    after->prev = before; /* expect: null-dereference */
#endif
    p->prev = p->next = NULL;
    l->count--;
    return p;
}

#ifdef DRIVER
int main(void)
{
    struct page p = { NULL, NULL, 1 };
    struct lru l = { &p, &p, 1 };
    lru_unlink(&l, &p);
    return 0;
}
#endif
