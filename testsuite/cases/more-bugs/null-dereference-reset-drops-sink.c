/* Resetting an encoder with memset also clears its sink, which the next write uses. */
#include <string.h>

struct sink { unsigned char out[32]; unsigned used; };
struct encoder { struct sink *sink; unsigned bits, nbits; };

static void sink_put(struct sink *s, unsigned char b)
{
    if (s->used < sizeof s->out)
        s->out[s->used++] = b;
}

static void emit_marker(struct encoder *e, unsigned char code)
{
    sink_put(e->sink, 0xff);
    sink_put(e->sink, code);
}

static void encoder_reset(struct encoder *e)
{
#ifdef FIXED
    e->bits = e->nbits = 0;
#else
    memset(e, 0, sizeof *e);
#endif
}

void encoder_restart(struct encoder *e, unsigned interval)
{
    if (e->nbits)
        sink_put(e->sink, (unsigned char)e->bits);
    encoder_reset(e);
    emit_marker(e, 0xd0 + (interval & 7)); /* expect: null-dereference */
}

#ifdef DRIVER
int main(void)
{
    struct sink s = { { 0 }, 0 };
    struct encoder e = { &s, 5, 3 };
    encoder_restart(&e, 1);
    return 0;
}
#endif
