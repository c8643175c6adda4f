/* flags: -fplugin-arg-phial-models=linux */
void *kmalloc_trace(unsigned long size, unsigned flags);
void *devm_kzalloc(void *device, unsigned long size, unsigned flags);
void kfree(const void *block);

static inline void *kmalloc(unsigned long size, unsigned flags)
{
    return kmalloc_trace(size, flags);
}

int probe(void *device, int irq)
{
    int *managed = devm_kzalloc(device, sizeof *managed, 0);
    int *state = kmalloc(sizeof *state, 0);
    if (!state)
        return -12;
    if (irq < 0) {
#ifdef FIXED
        kfree(state);
#endif
        return -22; /* expect: leak */
    }
    kfree(state);
    return !managed;
}
