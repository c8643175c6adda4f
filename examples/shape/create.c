/* Builds a list, for as long as memory lasts. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

struct node *create(int length)
{
    struct node *head = NULL;
    for (int i = 0; i < length; i++) {
        struct node *cell = malloc(sizeof *cell);
        if (cell == NULL)
            break;
        cell->key = i;
        cell->next = head;
        head = cell;
    }
    PHIAL_ASSERT_LIST(head, next);
    return head;
}
