/* A driver reads a packet's length for its statistics after the transmit routine consumed the packet. */
#include <stdlib.h>
#include <string.h>

struct packet { size_t len; unsigned char data[64]; };
struct nic { unsigned char fifo[64]; int link_up; size_t tx_bytes, tx_dropped; };

static void packet_consume(struct packet *p) { free(p); }

static int hw_transmit(struct nic *n, struct packet *p)
{
    if (!n->link_up)
        return -1;
    memcpy(n->fifo, p->data, p->len);
    packet_consume(p);
    return 0;
}

int nic_send(struct nic *n, const void *payload, size_t len)
{
    if (len > sizeof n->fifo)
        return -1;
    struct packet *p = malloc(sizeof *p);
    if (!p)
        return -1;
    p->len = len;
    memcpy(p->data, payload, len);
    if (hw_transmit(n, p) < 0) {
        n->tx_dropped++;
        packet_consume(p);
        return -1;
    }
#ifdef FIXED
    n->tx_bytes += len;
#else
    n->tx_bytes += p->len; /* expect: use-after-free */
#endif
    return 0;
}

#ifdef DRIVER
int main(void)
{
    struct nic n = { .link_up = 1 };
    nic_send(&n, "ping", 4);
    return 0;
}
#endif
