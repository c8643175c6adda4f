/* The status says whether the request was queued, finished inline or refused, and the caller frees it only when refused. */
#include <stdlib.h>

enum outcome { REFUSED = -1, FINISHED, QUEUED };
struct request { struct request *next; unsigned cost; };
struct engine { struct request *first, **tail; unsigned backlog, spent; };

static void complete(struct engine *e, struct request *r)
{
    e->spent += r->cost;
    free(r);
}

static enum outcome submit(struct engine *e, struct request *r)
{
    if (!e->first && r->cost < 4) {
        complete(e, r);
        return FINISHED;
    }
    if (e->backlog == 2)
        return REFUSED;
    r->next = NULL;
    *e->tail = r;
    e->tail = &r->next;
    e->backlog++;
    return QUEUED;
}

unsigned run_requests(const unsigned *costs, size_t n)
{
    struct engine e = { NULL, &e.first, 0, 0 };
    struct request *r;
    for (size_t i = 0; i < n && (r = malloc(sizeof *r)); i++) {
        r->cost = costs[i];
        enum outcome o = submit(&e, r);
        if (o > 0)
            r->cost++;
        else if (o)
            free(r);
    }
    for (; e.backlog; e.backlog--) {
        r = e.first;
        e.first = r->next;
        complete(&e, r);
    }
    return e.spent;
}

#ifdef DRIVER
int main(void) { return run_requests((unsigned[]){ 1, 9, 2, 5 }, 4) != 14; }
#endif
