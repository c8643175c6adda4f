/* Workers are carved from one block, but the failing one is freed as if it stood alone. */
#include <stdlib.h>

struct worker { int id, cpu; };

static int worker_start(struct worker *w, int id, int cpus)
{
    w->id = id;
    w->cpu = id;
    return id < cpus ? 0 : -1;
}

static void worker_discard(struct worker *w)
{
    w->cpu = -1;
#ifndef FIXED
    free(w);
#endif
}

int start_pair(int cpus)
{
    struct worker *pool = calloc(2, sizeof *pool);
    int running = 0;
    if (!pool)
        return -1;
    if (worker_start(&pool[0], 0, cpus) == 0)
        running++;
    if (worker_start(&pool[1], 1, cpus) == 0)
        running++;
    else
        worker_discard(&pool[1]); /* expect: invalid-free */
    free(pool);
    return running;
}

#ifdef DRIVER
int main(void)
{
    start_pair(1);
    return 0;
}
#endif
