/* Merging two sorted lists gives a sorted list. The first link lives on the stack. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

struct node *merge(struct node *a, struct node *b)
{
    PHIAL_ASSUME_SORTED(a, next, key);
    PHIAL_ASSUME_SORTED(b, next, key);
    struct node start;
    struct node *tail = &start;
    while (a != NULL && b != NULL) {
        if (a->key <= b->key) {
            tail->next = a;
            a = a->next;
        } else {
            tail->next = b;
            b = b->next;
        }
        tail = tail->next;
    }
    if (a != NULL)
        tail->next = a;
    else
        tail->next = b;
    PHIAL_ASSERT_SORTED(start.next, next, key);
    return start.next;
}
