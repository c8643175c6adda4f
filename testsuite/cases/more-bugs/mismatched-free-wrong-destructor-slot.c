/* A temporary stream is put in a generic handle with free as its destructor. */
#include <stdio.h>
#include <stdlib.h>

struct handle { void *object; void (*destroy)(void *); };

void close_stream(void *p) { fclose(p); }

static struct handle handle_wrap(void *object, void (*destroy)(void *))
{
    struct handle h = { object, destroy };
    return h;
}

static void handle_drop(struct handle *h)
{
    h->destroy(h->object);
    h->object = NULL;
}

int has_content(const char *path)
{
    FILE *f = fopen(path, "r");
    if (!f)
        return -1;
#ifdef FIXED
    struct handle h = handle_wrap(f, close_stream);
#else
    struct handle h = handle_wrap(f, free);
#endif
    int any = getc(f) != EOF;
    handle_drop(&h); /* expect: mismatched-free */
    return any;
}

#ifdef DRIVER
int main(void)
{
    has_content("/dev/null");
    return 0;
}
#endif
