/* A transform asserts that its output is not its input, but the in-place mode makes them the same. */
#include <phial.h>

struct pass { int *in, *out; };

static void pass_setup(struct pass *p, int *samples, int *scratch, int low_memory)
{
    p->in = samples;
#ifdef FIXED
    (void)low_memory;
    p->out = scratch;
#else
    p->out = low_memory ? samples : scratch;
#endif
}

int reversed_last(int low_memory)
{
    int samples[4] = { 1, 2, 3, 4 }, scratch[4];
    struct pass p;
    pass_setup(&p, samples, scratch, low_memory);
    PHIAL_ASSERT_NO_ALIAS(p.in, p.out); /* expect: assertion */
    for (int i = 0; i < 4; i++)
        p.out[i] = p.in[3 - i];
    return p.out[3];
}

#ifdef DRIVER
int main(void)
{
    if (reversed_last(1) != 1)
        return 1;
    return 0;
}
#endif
