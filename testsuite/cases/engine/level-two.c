/* flags: -fplugin-arg-phial-level=2 */
/* Likely faults. null-evidence.c shows that level 1 is silent on their kinds. */
#include <stdlib.h>

void inspect(const void *);
void consume(void *);

int two_decisions(int *other, int a, int b)
{
    int *p = NULL;
    if (a)
        p = other;
    return b ? *p : 0; /* expect: null-dereference */
}

int loop_that_never_runs(int **items, int count)
{
    int *last = NULL;
    for (int i = 0; i < count; i++)
        last = items[i];
    return *last; /* expect: null-dereference */
}

void constant_pointer_is_not_kept(void)
{
    inspect(calloc(1, 1));
} /* expect: leak */

void dangling_argument(void *p)
{
    free(p);
    consume(p); /* expect: use-after-free */
}
