/* A waiter on the stack stays queued when its wait times out, and the next wake-up writes to it. */
#include <stddef.h>

struct waiter { struct waiter *next; int woken; };
struct event { struct waiter *waiters; int ready; };

static int event_wait(struct event *ev)
{
    struct waiter self = { ev->waiters, 0 };
    ev->waiters = &self;
    if (!ev->ready) {
#ifdef FIXED
        ev->waiters = self.next;
#endif
        return -1;
    }
    ev->waiters = self.next;
    return 0;
}

static void event_signal(struct event *ev)
{
    ev->ready = 1;
    for (struct waiter *w = ev->waiters; w; w = w->next)
        w->woken = 1;
}

int wait_then_cancel(void)
{
    struct event ev = { NULL, 0 };
    int rc = event_wait(&ev);
    if (rc < 0)
        event_signal(&ev); /* expect: dangling-stack */
    return rc;
}

#ifdef DRIVER
int main(void)
{
    wait_then_cancel();
    return 0;
}
#endif
