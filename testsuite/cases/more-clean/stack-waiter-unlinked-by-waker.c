/* The waiter queues a record on its own stack and sleeps until the sender has unlinked it and filled in the message. */
#include <pthread.h>
#include <stdlib.h>

struct waiter { struct waiter *next; int *message; int served; };
static struct waiter *waiting;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

int channel_receive(void)
{
    struct waiter me = { 0 };
    pthread_mutex_lock(&lock);
    me.next = waiting;
    waiting = &me;
    pthread_cond_broadcast(&changed);
    while (!me.served)
        pthread_cond_wait(&changed, &lock);
    pthread_mutex_unlock(&lock);
    int value = *me.message;
    free(me.message);
    return value;
}

int channel_send(int value)
{
    int *message = malloc(sizeof *message);
    if (!message)
        return -1;
    *message = value;
    pthread_mutex_lock(&lock);
    while (!waiting)
        pthread_cond_wait(&changed, &lock);
    struct waiter *w = waiting;
    waiting = w->next;
    w->message = message;
    w->served = 1;
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&lock);
    return 0;
}

#ifdef DRIVER
static void *sender(void *unused)
{
    while (channel_send(9))
        continue;
    return unused;
}
int main(void)
{
    pthread_t t;
    if (pthread_create(&t, NULL, sender, NULL))
        return 1;
    int value = channel_receive();
    pthread_join(t, NULL);
    return value != 9;
}
#endif
