/* Popping the only job leaves the tail pointer behind, and the next push links through it. */
#include <stdlib.h>

struct job { struct job *next; int id; };
struct fifo { struct job *head, *tail; };

static int fifo_push(struct fifo *q, int id)
{
    struct job *j = calloc(1, sizeof *j);
    if (!j)
        return -1;
    j->id = id;
    if (q->tail)
        q->tail->next = j;
    else
        q->head = j;
    q->tail = j;
    return 0;
}

static int fifo_pop(struct fifo *q)
{
    struct job *j = q->head;
    if (!j)
        return -1;
    int id = j->id;
    q->head = j->next;
#ifdef FIXED
    if (!q->head)
        q->tail = NULL;
#endif
    free(j);
    return id;
}

int run_with_retry(int id)
{
    struct fifo q = { NULL, NULL };
    if (fifo_push(&q, id) < 0)
        return -1;
    int failed = fifo_pop(&q);
    if (fifo_push(&q, failed) < 0) /* expect: use-after-free */
        return -1;
    return fifo_pop(&q);
}

#ifdef DRIVER
int main(void)
{
    run_with_retry(7);
    return 0;
}
#endif
