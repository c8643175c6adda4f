/* A run-length expander compares its output cursor with the end of the input. */
#include <stdio.h>

struct range { unsigned char *at, *end; };

static struct range range_of(unsigned char *p, size_t n)
{
    struct range r = { p, p + n };
    return r;
}

int expand_run(unsigned char count, unsigned char byte)
{
    unsigned char packed[2] = { count & 15, byte }, plain[16];
    struct range in = range_of(packed, sizeof packed);
    struct range out = range_of(plain, sizeof plain);
    unsigned left = *in.at++;
    while (left--) {
#ifdef FIXED
        if (out.at >= out.end)
#else
        if (out.at >= in.end) /* expect: unrelated-pointers */
#endif
            break;
        *out.at++ = *in.at;
    }
    return (int)fwrite(plain, 1, (size_t)(out.at - plain), stdout);
}

#ifdef DRIVER
int main(void)
{
    expand_run(3, 'x');
    return 0;
}
#endif
