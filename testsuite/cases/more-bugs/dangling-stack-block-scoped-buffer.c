/* A name is formatted in a buffer local to an if block and used after the block. */
#include <stdio.h>

struct iface { const char *alias; int unit; };

static int put_column(const char *text, int width)
{
    int n = 0;
    while (text[n] && n < width)
        putchar(text[n++]);
    putchar('\n');
    return n;
}

int print_iface(const struct iface *i)
{
    const char *name = i->alias;
#ifdef FIXED
    char generated[16];
#endif
    if (!name) {
#ifndef FIXED
        char generated[16];
#endif
        snprintf(generated, sizeof generated, "eth%d", i->unit);
        name = generated;
    }
    return put_column(name, 12); /* expect: dangling-stack */
}

#ifdef DRIVER
int main(void)
{
    struct iface i = { NULL, 2 };
    print_iface(&i);
    return 0;
}
#endif
