/* Finds the first cell with a key. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

struct node *search(struct node *head, int key)
{
    PHIAL_ASSUME_LIST(head, next);
    struct node *found = head;
    while (found != NULL && found->key != key)
        found = found->next;
    PHIAL_ASSERT_LIST(head, next);
    return found;
}
