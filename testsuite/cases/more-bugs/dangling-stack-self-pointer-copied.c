/* A writer whose cursor points into its own storage is copied out to the caller. */
#include <stdio.h>
#include <string.h>

struct writer { char *cursor; char storage[32]; };

static void writer_init(struct writer *w)
{
    memset(w->storage, 0, sizeof w->storage);
    w->cursor = w->storage;
}

static void writer_put(struct writer *w, char c) { *w->cursor++ = c; }

static void frame_begin(struct writer *out, char type)
{
#ifdef FIXED
    writer_init(out);
    writer_put(out, type);
#else
    struct writer w;
    writer_init(&w);
    writer_put(&w, type);
    *out = w;
#endif
}

int send_ack(char seq)
{
    struct writer w;
    frame_begin(&w, 'A');
    writer_put(&w, seq); /* expect: dangling-stack */
    return puts(w.storage);
}

#ifdef DRIVER
int main(void)
{
    send_ack('1');
    return 0;
}
#endif
