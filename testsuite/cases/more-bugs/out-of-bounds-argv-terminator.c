/* An argument vector is sized for its entries but not for the NULL that ends it. */
#include <stdio.h>
#include <stdlib.h>

struct command { const char **argv; int argc; };

static int command_init(struct command *c, int slots)
{
    c->argc = 0;
    c->argv = malloc(slots * sizeof *c->argv);
    return c->argv ? 0 : -1;
}

static void command_add(struct command *c, const char *arg) { c->argv[c->argc++] = arg; }

int show_compile(const char *file)
{
    struct command c;
#ifdef FIXED
    if (command_init(&c, 4) < 0)
#else
    if (command_init(&c, 3) < 0)
#endif
        return -1;
    command_add(&c, "cc");
    command_add(&c, "-c");
    command_add(&c, file);
    command_add(&c, NULL); /* expect: out-of-bounds */
    for (const char **a = c.argv; *a; a++)
        puts(*a);
    free(c.argv);
    return 0;
}

#ifdef DRIVER
int main(void)
{
    show_compile("a.c");
    return 0;
}
#endif
