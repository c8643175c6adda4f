/* A read-only backend leaves its flush hook out, and the generic close calls it anyway. */

struct store;
struct backend { int (*get)(struct store *, int); int (*flush)(struct store *); };
struct store { const struct backend *be; int base; };

static int rom_get(struct store *s, int key) { return s->base + key; }
static const struct backend rom_backend = { .get = rom_get };

static void store_open(struct store *s, const struct backend *be)
{
    s->be = be;
    s->base = 100;
}

static int store_close(struct store *s)
{
#ifdef FIXED
    if (!s->be->flush)
        return 0;
#endif
    return s->be->flush(s);
}

int rom_lookup(int key)
{
    struct store s;
    store_open(&s, &rom_backend);
    int v = s.be->get(&s, key);
    if (store_close(&s) < 0) /* expect: null-dereference */
        return -1;
    return v;
}

#ifdef DRIVER
int main(void)
{
    rom_lookup(1);
    return 0;
}
#endif
