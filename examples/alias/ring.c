/* Questions and assertions about a circular list:
 *
 *     gcc -fplugin=phial -c ring.c
 *
 * prints three answers, and one warning for the assertion that does not hold. */
#include <phial.h>

struct link {
    struct link *next, *previous;
};

void notify(struct link *head);

static void ring_init(struct link *head)
{
    head->next = head->previous = head;
}

static void ring_insert(struct link *head, struct link *item)
{
    PHIAL_ASSERT_NO_ALIAS(head, item); /* proved from what each caller passes */
    item->next = head->next;
    item->previous = head;
    head->next->previous = item;
    head->next = item;
}

void announce(struct link *item)
{
    struct link ring, *head = &ring;
    ring_init(head);
    ring_insert(head, item);
    PHIAL_ASSERT_NOT_NULL(item);
    PHIAL_SHOW_ALIAS(head->next->next, head);

    notify(head); /* code that phial cannot see may relink the ring */
    PHIAL_SHOW_ALIAS(head->next, head);
    PHIAL_SHOW_ALIAS(item, head);
    PHIAL_ASSERT_MUST_ALIAS(head->next, item);
}
