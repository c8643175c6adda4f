/* Reverses a list in place. The result is a list, and no cell is lost. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

struct node *reverse(struct node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    struct node *reversed = NULL;
    while (head != NULL) {
        struct node *rest = head->next;
        head->next = reversed;
        reversed = head;
        head = rest;
    }
    PHIAL_ASSERT_LIST(reversed, next);
    return reversed;
}
