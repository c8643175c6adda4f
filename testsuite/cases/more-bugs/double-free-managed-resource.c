/* A buffer registered for automatic release with its device is also freed on the probe's error path. */
#include <stdlib.h>

struct action { void (*fn)(void *); void *arg; };
struct dev { struct action undo[4]; int n; };

static void *dev_alloc(struct dev *d, size_t size)
{
    if (d->n == 4)
        return NULL;
    void *p = calloc(1, size);
    if (p)
        d->undo[d->n++] = (struct action){ free, p };
    return p;
}

static void dev_release(struct dev *d)
{
    while (d->n > 0) {
        struct action *a = &d->undo[--d->n];
        a->fn(a->arg);
    }
}

int probe_chip(unsigned id)
{
    struct dev d = { .n = 0 };
    int rc = 0;
    unsigned *regs = dev_alloc(&d, 8 * sizeof *regs);
    if (!regs)
        return -12;
    regs[0] = id;
    if (id >> 8 != 0x5a) {
#ifndef FIXED
        free(regs);
#endif
        rc = -19;
    }
    dev_release(&d); /* missed: double-free */
    return rc;
}

#ifdef DRIVER
int main(void)
{
    probe_chip(0x1234);
    return 0;
}
#endif
