/* Splices a whole doubly linked list into another, after a given cell. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next, *prev;
    int key;
};

struct node *splice(struct node *head, struct node *place, struct node *part)
{
    PHIAL_ASSUME_DOUBLY_LINKED(head, next, prev);
    PHIAL_ASSUME_REACHES(head, place, next);
    PHIAL_ASSUME_DOUBLY_LINKED(part, next, prev);
    if (part != NULL) {
        struct node *last = part;
        while (last->next != NULL)
            last = last->next;
        last->next = place->next;
        if (place->next != NULL)
            place->next->prev = last;
        place->next = part;
        part->prev = place;
    }
    PHIAL_ASSERT_DOUBLY_LINKED(head, next, prev);
    return head;
}
