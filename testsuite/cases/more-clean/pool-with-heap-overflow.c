/* An address range test sends pool cells back to the free list and only overflow cells to free. */
#include <stdint.h>
#include <stdlib.h>

union cell { union cell *next_free; double value; };
static union cell pool[4], *free_cells;
static size_t carved;

static union cell *cell_get(void)
{
    union cell *c = free_cells;
    if (c)
        free_cells = c->next_free;
    else
        c = carved < 4 ? &pool[carved++] : malloc(sizeof *c);
    return c;
}

static void cell_put(union cell *c)
{
    if ((uintptr_t)c - (uintptr_t)pool < sizeof pool) {
        c->next_free = free_cells;
        free_cells = c;
    } else {
        free(c);
    }
}

double sum_to(unsigned char n)
{
    union cell *c = n ? cell_get() : NULL;
    if (!c)
        return 0;
    c->value = n;
    double rest = sum_to(n - 1), total = c->value + rest;
    cell_put(c);
    return total;
}

#ifdef DRIVER
int main(void) { return sum_to(7) != 28 || sum_to(6) != 21; }
#endif
