/* Unlinks and frees the first cell with a key. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

struct node *delete_key(struct node *head, int key)
{
    PHIAL_ASSUME_LIST(head, next);
    struct node *before = NULL;
    struct node *cell = head;
    while (cell != NULL && cell->key != key) {
        before = cell;
        cell = cell->next;
    }
    if (cell != NULL) {
        if (before == NULL)
            head = cell->next;
        else
            before->next = cell->next;
        free(cell);
    }
    PHIAL_ASSERT_LIST(head, next);
    return head;
}
