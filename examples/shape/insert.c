/* Puts a new cell before the first one with a greater key, through a pointer to a link. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

struct node *insert(struct node *head, int key)
{
    PHIAL_ASSUME_LIST(head, next);
    struct node **link = &head;
    while (*link != NULL && (*link)->key <= key)
        link = &(*link)->next;
    struct node *cell = malloc(sizeof *cell);
    if (cell != NULL) {
        cell->key = key;
        cell->next = *link;
        *link = cell;
    }
    PHIAL_ASSERT_LIST(head, next);
    return head;
}
