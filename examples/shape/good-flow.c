/* Routes messages to a channel of low or of high security. No secret reaches the low one. */
#include <phial.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int is_secret, is_urgent;
};

struct channels {
    struct node *low, *high;
};

static void push(struct node **channel, struct node *message)
{
    message->next = *channel;
    *channel = message;
}

void route(struct node *inbox, struct channels *out)
{
    PHIAL_ASSUME_LIST(inbox, next);
    PHIAL_ASSUME_LIST(out->high, next);
    PHIAL_ASSUME_ALL_ZERO(out->low, next, is_secret);
    while (inbox != NULL) {
        struct node *message = inbox;
        inbox = inbox->next;
        if (message->is_secret)
            push(&out->high, message);
        else
            push(&out->low, message);
    }
    PHIAL_ASSERT_ALL_ZERO(out->low, next, is_secret);
    PHIAL_ASSERT_LIST(out->high, next);
    PHIAL_ASSERT_DISJOINT(out->low, out->high, next);
}
