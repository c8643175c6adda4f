/* Wrong: this insertion sort forgets that the new cell may become the head, and loses it. */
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
        struct node *before = NULL;
        struct node *after = head;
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
        if (before != NULL) /* expect: shape */
            before->next = cell;
    }
    PHIAL_ASSERT_SORTED(head, next, key);
    return head;
}
