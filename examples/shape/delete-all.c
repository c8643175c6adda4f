/* Frees a list: every cell, each once, and none is read afterwards. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

void delete_all(struct node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    while (head != NULL) {
        struct node *rest = head->next;
        free(head);
        head = rest;
    }
}
