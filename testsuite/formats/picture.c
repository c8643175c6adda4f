#include <stdlib.h>

struct picture { char *luma, *chroma; };

static void picture_init(struct picture *picture)
{
    picture->luma = malloc(64);
    picture->chroma = malloc(32);
}

void filled_here(void)
{
    struct picture p;
    p.chroma = malloc(32);
}

void filled_by_a_callee(void)
{
    struct picture p;
    picture_init(&p);
    free(p.luma);
}

void named_first(void)
{
    struct picture p;
    char *plane = malloc(32);
    p.chroma = plane;
}

void holder_freed(void)
{
    struct picture *p = malloc(sizeof *p);
    if (!p)
        return;
    p->chroma = malloc(32);
    free(p);
}
