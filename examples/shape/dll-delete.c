/* Unlinks and frees the first cell of a doubly linked list that has a key. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next, *prev;
    int key;
};

struct node *delete_key(struct node *head, int key)
{
    PHIAL_ASSUME_DOUBLY_LINKED(head, next, prev);
    struct node *cell = head;
    while (cell != NULL && cell->key != key)
        cell = cell->next;
    if (cell != NULL) {
        if (cell->prev == NULL)
            head = cell->next;
        else
            cell->prev->next = cell->next;
        if (cell->next != NULL)
            cell->next->prev = cell->prev;
        free(cell);
    }
    PHIAL_ASSERT_DOUBLY_LINKED(head, next, prev);
    return head;
}
