/* Merges two lists into one. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

struct node *merge(struct node *a, struct node *b)
{
    PHIAL_ASSUME_LIST(a, next);
    PHIAL_ASSUME_LIST(b, next);
    struct node *head = NULL;
    struct node *tail = NULL;
    while (a != NULL || b != NULL) {
        struct node *taken;
        if (b == NULL || (a != NULL && a->key <= b->key)) {
            taken = a;
            a = a->next;
        } else {
            taken = b;
            b = b->next;
        }
        if (tail == NULL)
            head = taken;
        else
            tail->next = taken;
        tail = taken;
    }
    PHIAL_ASSERT_LIST(head, next);
    return head;
}
