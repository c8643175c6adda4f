/* A switch picks a coefficient table for the known modes only. */
/* flags: -fplugin-arg-phial-level=2 */

static const int narrow[4] = { 1, 3, 3, 1 }, wide[4] = { 2, 2, 2, 2 };
struct filter { const int *taps; int shift; };

static int filter_apply(const struct filter *f, const short *in)
{
    int acc = 0;
    for (int i = 0; i < 4; i++)
        acc += f->taps[i] * in[i];
    return acc >> f->shift;
}

int resample(unsigned header, const short in[4])
{
    struct filter f;
    f.shift = 3;
    switch (header & 3) {
    case 0:
        f.taps = narrow;
        break;
    case 1:
    case 2:
        f.taps = wide;
        break;
#ifdef FIXED
    default:
        return 0;
#endif
    }
    return filter_apply(&f, in); /* expect: uninitialized-pointer */
}

#ifdef DRIVER
int main(void)
{
    resample(3, (short[]){ 1, 2, 3, 4 });
    return 0;
}
#endif
