/* A copy routine returns without closing its source when the destination cannot be opened. */
#include <stdio.h>

struct transfer { FILE *from, *to; long bytes; };

static void pump(struct transfer *t)
{
    int c;
    while ((c = getc(t->from)) != EOF && putc(c, t->to) != EOF)
        t->bytes++;
}

long copy_file(const char *source, const char *dest)
{
    struct transfer t = { NULL, NULL, 0 };
    t.from = fopen(source, "rb");
    if (!t.from)
        return -1;
    t.to = fopen(dest, "wb");
    if (!t.to) {
#ifdef FIXED
        fclose(t.from);
#endif
        return -1; /* expect: leak */
    }
    pump(&t);
    fclose(t.from);
    return fclose(t.to) == 0 ? t.bytes : -1;
}

#ifdef DRIVER
int main(void)
{
    copy_file("/dev/null", "no-such-dir/out");
    return 0;
}
#endif
