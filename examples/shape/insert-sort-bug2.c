/* Wrong: this insertion sort passes over the first cell, whatever its key. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

struct node *sort(struct node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    struct node *last = head;
    while (last != NULL && last->next != NULL) {
        struct node *cell = last->next;
        struct node *before = head;
        struct node *after = head->next;
        while (after != cell && after->key <= cell->key) {
            before = after;
            after = after->next;
        }
        if (after == cell) {
            last = cell;
            continue;
        }
        last->next = cell->next;
        cell->next = after;
        before->next = cell;
    }
    PHIAL_ASSERT_SORTED(head, next, key); /* expect: shape */
    return head;
}
