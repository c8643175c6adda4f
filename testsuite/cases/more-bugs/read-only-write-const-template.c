/* A quirk is applied to the shared constant description instead of the device's own copy. */

struct chip { unsigned max_khz, flags; };
struct uart { struct chip *chip; struct chip own; };

static const struct chip generic_chip = { 1843, 0 };

static void uart_bind(struct uart *u, const struct chip *c)
{
#ifdef FIXED
    u->own = *c;
    u->chip = &u->own;
#else
    u->chip = (struct chip *)c;
#endif
}

static void apply_slow_quirk(struct uart *u)
{
    u->chip->max_khz /= 2;
    u->chip->flags |= 1;
}

unsigned uart_clock(int revision)
{
    struct uart u;
    uart_bind(&u, &generic_chip);
    if (revision < 2)
        apply_slow_quirk(&u); /* expect: read-only-write */
    return u.chip->max_khz;
}

#ifdef DRIVER
int main(void)
{
    uart_clock(1);
    return 0;
}
#endif
