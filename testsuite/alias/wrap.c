/* The Node example of the must-alias paper, with the facts that its text states. */
#include "answers.h"

struct node {
    struct node *next;
};

static struct node *node_new(struct node *next)
{
    struct node *self = malloc(sizeof *self);
    if (!self)
        abort();
    self->next = next;
    return self;
}

static void wrap(struct node *self)
{
    NO(self, self->next); /* carried in from the only caller */
    self->next->next = self;
    MUST(self->next->next, self);
}

void example(void)
{
    struct node *a1 = node_new(NULL);
    MUST(a1->next, NULL);
    struct node *a2 = node_new(a1);
    MUST(a2->next, a1);
    struct node *a3 = node_new(NULL);
    a1->next = a3;
    NO(a1->next, NULL);
    MUST(a2->next, a1); /* the paper may lose these two to the store */
    MUST(a3->next, NULL);
    wrap(a2);
    MUST(a2->next->next, a2);
    MUST(a1->next, a2);
    NO(a1->next, a3);
}
