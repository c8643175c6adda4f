/* The stage number records how far set-up got, and the fall-through teardown frees exactly those members. */
#include <stdlib.h>
#include <string.h>

struct codec { int stage; char *name; short *window; unsigned *table; };

void codec_close(struct codec *c)
{
    switch (c->stage) {
    case 3:
        free(c->table);
        /* fall through */
    case 2:
        free(c->window);
        /* fall through */
    case 1:
        free(c->name);
    }
    c->stage = 0;
}

int codec_open(struct codec *c, const char *name)
{
    c->stage = 0;
    if ((c->name = strdup(name)))
        c->stage++;
    if (c->stage == 1 && *name && (c->window = calloc(32, sizeof *c->window)))
        c->stage++;
    if (c->stage == 2 && (c->table = calloc(16, sizeof *c->table)))
        c->stage++;
    if (c->stage < 3)
        codec_close(c);
    return c->stage;
}

int codec_probe(const char *name)
{
    struct codec c;
    int first = codec_open(&c, name) ? c.name[0] + c.window[31] + (int)c.table[15] : -1;
    codec_close(&c);
    return first;
}

#ifdef DRIVER
int main(void) { return codec_probe("lz") != 'l' || codec_probe("") != -1; }
#endif
