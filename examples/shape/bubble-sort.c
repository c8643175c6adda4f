/* Bubble sort gives a sorted list of all the cells. It ends because each swap puts right a pair
 * that was out of order, which the inner assertion states. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

struct node *sort(struct node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    int changed = head != NULL;
    while (changed) {
        changed = 0;
        struct node *before = NULL;
        struct node *first = head;
        while (first->next != NULL) {
            struct node *second = first->next;
            if (first->key > second->key) {
                PHIAL_ASSERT_THAT(second->key < first->key);
                first->next = second->next;
                second->next = first;
                if (before == NULL)
                    head = second;
                else
                    before->next = second;
                before = second;
                changed = 1;
            } else {
                before = first;
                first = second;
            }
        }
    }
    PHIAL_ASSERT_SORTED(head, next, key);
    return head;
}
