/* Removing a device frees its bus before the helper that detaches the device from that bus. */
#include <stdlib.h>

struct bus { unsigned present; };
struct device { struct bus *bus; unsigned addr; };
struct board { struct bus *bus; struct device sensor; };

static void bus_release_addr(struct bus *b, unsigned addr) { b->present &= ~(1u << addr); }

static void device_detach(struct device *d)
{
    bus_release_addr(d->bus, d->addr);
    d->bus = NULL;
}

static int board_init(struct board *b)
{
    b->bus = calloc(1, sizeof *b->bus);
    if (!b->bus)
        return -1;
    b->sensor = (struct device){ b->bus, 3 };
    b->bus->present |= 1u << 3;
    return 0;
}

int board_selftest(void)
{
    struct board b;
    if (board_init(&b) < 0)
        return -1;
    int ok = b.bus->present != 0;
#ifdef FIXED
    device_detach(&b.sensor);
    free(b.bus);
#else
    free(b.bus);
    device_detach(&b.sensor); /* expect: use-after-free */
#endif
    return ok;
}

#ifdef DRIVER
int main(void)
{
    board_selftest();
    return 0;
}
#endif
