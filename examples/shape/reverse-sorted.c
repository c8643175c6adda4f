/* The reverse of a sorted list is sorted the other way. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

struct node *reverse(struct node *head)
{
    PHIAL_ASSUME_SORTED(head, next, key);
    struct node *reversed = NULL;
    while (head != NULL) {
        struct node *cell = head;
        head = cell->next;
        cell->next = reversed;
        reversed = cell;
    }
    PHIAL_ASSERT_REVERSE_SORTED(reversed, next, key);
    return reversed;
}
