/* Appends one doubly linked list to another. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next, *prev;
    int key;
};

struct node *append(struct node *a, struct node *b)
{
    PHIAL_ASSUME_DOUBLY_LINKED(a, next, prev);
    PHIAL_ASSUME_DOUBLY_LINKED(b, next, prev);
    struct node *head = b;
    if (a != NULL) {
        struct node *last = a;
        while (last->next != NULL)
            last = last->next;
        last->next = b;
        if (b != NULL)
            b->prev = last;
        head = a;
    }
    PHIAL_ASSERT_DOUBLY_LINKED(head, next, prev);
    return head;
}
