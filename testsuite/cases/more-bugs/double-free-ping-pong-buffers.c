/* A filter copies one buffer pointer over the other instead of swapping them, and both are freed. */
#include <stdlib.h>
#include <string.h>

struct planes { unsigned char *front, *back; };

static void smooth(unsigned char *to, const unsigned char *from)
{
    for (int i = 0; i < 16; i++)
        to[i] = (from[i] + from[(i + 1) % 16]) / 2;
}

static void planes_flip(struct planes *p)
{
#ifdef FIXED
    unsigned char *old = p->front;
    p->front = p->back;
    p->back = old;
#else
    p->front = p->back;
    p->back = p->front;
#endif
}

int blur_row(unsigned char row[16])
{
    int rc = -1;
    struct planes p = { malloc(16), malloc(16) };
    if (p.front && p.back) {
        memcpy(p.front, row, 16);
        smooth(p.back, p.front);
        planes_flip(&p);
        memcpy(row, p.front, 16);
        rc = 0;
    }
    free(p.front);
    free(p.back); /* expect: double-free */
    return rc;
}

#ifdef DRIVER
int main(void)
{
    unsigned char row[16] = { 200 };
    blur_row(row);
    return 0;
}
#endif
