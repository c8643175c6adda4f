/* The generator resumes in the middle of its loop only after the first call has allocated the row. */
#include <stdlib.h>

struct pascal { int resume; unsigned *row, n, i; };
#define YIELD(g, v) do { (g)->resume = __LINE__; return (v); case __LINE__:; } while (0)

static unsigned pascal_next(struct pascal *g, unsigned char rows)
{
    switch (g->resume) {
    case 0:
        if (!(g->row = calloc(rows + 1u, sizeof *g->row)))
            break;
        g->row[0] = 1;
        for (g->n = 0; g->n < rows; g->n++) {
            for (g->i = 0; g->i <= g->n; g->i++)
                YIELD(g, g->row[g->i]);
            for (unsigned k = g->n + 1; k; k--)
                g->row[k] += g->row[k - 1];
        }
        free(g->row);
    }
    g->resume = -1;
    return 0;
}

unsigned pascal_sum(unsigned char rows, unsigned limit)
{
    struct pascal g;
    unsigned sum = 0;
    g.resume = 0;
    while (g.resume >= 0 && sum < limit)
        sum += pascal_next(&g, rows);
    if (g.resume > 0)
        free(g.row);
    return sum;
}

#ifdef DRIVER
int main(void) { return pascal_sum(4, 99) != 15 || pascal_sum(4, 3) != 3 || pascal_sum(4, 0) || pascal_sum(0, 9); }
#endif
