/* A successful compare-and-swap hands the block to a global, and the loser of the race frees its own and uses the winner's. */
#include <stdatomic.h>
#include <stdlib.h>

struct event { struct event *next; unsigned char code; };
static _Atomic(struct event *) inbox;
static _Atomic(unsigned *) squares;

static const unsigned *square_table(void)
{
    unsigned *seen = atomic_load(&squares), *mine;
    if (seen || !(mine = malloc(256 * sizeof *mine)))
        return seen;
    for (unsigned i = 0; i < 256; i++)
        mine[i] = i * i;
    if (atomic_compare_exchange_strong(&squares, &seen, mine))
        return mine;
    free(mine);
    return seen;
}

int event_post(unsigned char code)
{
    struct event *e = malloc(sizeof *e), *top = NULL;
    if (!e)
        return -1;
    e->code = code;
    do
        e->next = top;
    while (!atomic_compare_exchange_weak(&inbox, &top, e));
    return 0;
}

unsigned event_drain(void)
{
    const unsigned *table = square_table();
    unsigned sum = 0;
    for (struct event *e = atomic_exchange(&inbox, NULL), *next; e; e = next) {
        next = e->next;
        sum += table ? table[e->code] : 0;
        free(e);
    }
    return sum;
}

#ifdef DRIVER
int main(void)
{
    int failed = event_post(3) | event_post(4);
    return event_drain() != 25 || event_drain() || failed;
}
#endif
