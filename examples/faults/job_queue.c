/* A use after free: the job is freed under one name, in a callee, and then read under another. */
#include <stdio.h>
#include <stdlib.h>

struct job {
    struct job *next;
    int id;
};

struct queue {
    struct job *head;
};

static void retire_first(struct queue *queue)
{
    struct job *first = queue->head;
    queue->head = first->next;
    free(first);
}

void run_next(struct queue *queue)
{
    struct job *job = queue->head;
    if (!job)
        return;
#ifdef FIXED
    printf("job %d is done\n", job->id);
    retire_first(queue);
#else
    retire_first(queue);
    printf("job %d is done\n", job->id); /* expect: use-after-free */
#endif
}
