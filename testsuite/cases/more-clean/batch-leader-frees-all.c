/* Nodes are allocated in batches and only the first of each batch is freed, after the others have been passed. */
#include <stdlib.h>

#define BATCH 3
struct sample { struct sample *older; int value, leads_batch; };

static struct sample *record(struct sample *newest, size_t count, int value)
{
    int leads = count % BATCH == 0;
    struct sample *s = leads ? malloc(BATCH * sizeof *s) : newest + 1;
    if (s)
        *s = (struct sample){ newest, value, leads };
    return s;
}

long sum_backwards(const int *values, size_t n)
{
    struct sample *newest = NULL, *s;
    long sum = 0;
    for (size_t i = 0; i < n && (s = record(newest, i, values[i])); i++)
        newest = s;
    while ((s = newest)) {
        sum += s->value;
        newest = s->older;
        if (s->leads_batch)
            free(s);
    }
    return sum;
}

#ifdef DRIVER
int main(void)
{
    const int v[] = { 1, 2, 3, 4, 5, 6, 7 };
    return sum_backwards(v, 7) != 28 || sum_backwards(v, 3) != 6 || sum_backwards(v, 0);
}
#endif
