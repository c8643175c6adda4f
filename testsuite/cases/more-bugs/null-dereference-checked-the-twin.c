/* The second allocation is followed by a copy of the first one's test, and the ring helper can return NULL. */
/* flags: -fplugin-arg-phial-level=2 */
#include <stdlib.h>

struct ring { unsigned head, size; };
struct port { struct ring *rx, *tx; };

static struct ring *ring_new(unsigned size)
{
    if (size == 0 || (size & (size - 1)))
        return NULL;
    struct ring *r = calloc(1, sizeof *r);
    if (r)
        r->size = size;
    return r;
}

int port_open(struct port *p, unsigned rx_size, unsigned tx_size)
{
    p->rx = ring_new(rx_size);
    if (!p->rx)
        return -1;
    p->tx = ring_new(tx_size);
#ifdef FIXED
    if (!p->tx) {
#else
    if (!p->rx) {
#endif
        free(p->rx);
        p->rx = NULL;
        return -1;
    }
    p->tx->head = tx_size - 1; /* expect: null-dereference */
    return 0;
}

#ifdef DRIVER
int main(void)
{
    struct port p;
    if (port_open(&p, 8, 6) == 0) {
        free(p.rx);
        free(p.tx);
    }
    return 0;
}
#endif
