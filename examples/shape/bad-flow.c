/* Wrong: urgent messages take the channel of low security, even if they are secret. */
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
        if (message->is_secret && !message->is_urgent)
            push(&out->high, message);
        else
            push(&out->low, message);
    }
    PHIAL_ASSERT_ALL_ZERO(out->low, next, is_secret); /* expect: shape */
    PHIAL_ASSERT_LIST(out->high, next);
    PHIAL_ASSERT_DISJOINT(out->low, out->high, next);
}
