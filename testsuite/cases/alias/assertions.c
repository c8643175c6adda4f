/* Each assertion warns unless it is proved for every execution. */
#include <phial.h>

struct node {
    struct node *next;
};

void relink(struct node *);

void parameters(struct node *p, struct node *q)
{
#ifdef FIXED
    if (!p || p == q)
        return;
#endif
    PHIAL_ASSERT_NOT_NULL(p);    /* expect: assertion */
    PHIAL_ASSERT_NO_ALIAS(p, q); /* expect: assertion */
}

void after_a_call(struct node *p, struct node *q)
{
    p->next = q;
    PHIAL_ASSERT_MUST_ALIAS(p->next, q);
#ifndef FIXED
    relink(p);
#endif
    PHIAL_ASSERT_MUST_ALIAS(p->next, q); /* expect: assertion */
}

void at_the_end(struct node *p, struct node *wanted)
{
#ifdef FIXED
    while (p)
#else
    while (p && p != wanted)
#endif
        p = p->next;
    PHIAL_ASSERT_NULL(p); /* expect: assertion */
}
