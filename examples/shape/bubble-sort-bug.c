/* Wrong: this bubble sort also swaps equal keys, so it never ends on a list that has two. The inner
 * assertion, that each swap makes progress, is refused. */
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
            if (first->key >= second->key) {
                PHIAL_ASSERT_THAT(second->key < first->key); /* expect: shape */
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
