/* Finds the last cell of a list. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

struct node *get_last(struct node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    if (head == NULL)
        return NULL;
    struct node *last = head;
    while (last->next != NULL)
        last = last->next;
    PHIAL_ASSERT_REACHES(head, last, next);
    PHIAL_ASSERT_THAT(last->next == NULL);
    return last;
}
