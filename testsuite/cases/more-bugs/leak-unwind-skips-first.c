/* The loop that unwinds half-made channels stops before element zero. */
#include <stdlib.h>

struct channel { int rate; };

static struct channel *channel_new(int rate)
{
    if (rate <= 0)
        return NULL;
    struct channel *c = malloc(sizeof *c);
    if (c)
        c->rate = rate;
    return c;
}

int mixer_peak_rate(const int rates[3])
{
    struct channel *ch[3];
    int i, peak = 0;
    for (i = 0; i < 3; i++)
        if (!(ch[i] = channel_new(rates[i])))
            goto unwind;
    for (i = 0; i < 3; i++) {
        if (ch[i]->rate > peak)
            peak = ch[i]->rate;
        free(ch[i]);
    }
    return peak;
unwind:
#ifdef FIXED
    while (--i >= 0)
#else
    while (--i > 0)
#endif
        free(ch[i]);
    return -1; /* expect: leak */
}

#ifdef DRIVER
int main(void)
{
    mixer_peak_rate((int[]){ 8000, 44100, 0 });
    return 0;
}
#endif
