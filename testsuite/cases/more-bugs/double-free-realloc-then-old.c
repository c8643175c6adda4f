/* After a successful realloc, a later error frees both the new block and the stale field. */
#include <stdlib.h>

struct table { int *rows; size_t count; };

static int read_row(const char *text, int *row)
{
    char *end;
    *row = (int)strtol(text, &end, 10);
    return *end ? -1 : 0;
}

/* On failure the table is emptied. */
int table_add(struct table *t, const char *text)
{
    int *grown = realloc(t->rows, (t->count + 1) * sizeof *grown);
    if (!grown)
        goto fail;
    if (read_row(text, &grown[t->count]) < 0) {
#ifdef FIXED
        t->rows = grown;
#else
        free(grown);
#endif
        goto fail;
    }
    t->rows = grown;
    t->count++;
    return 0;
fail:
    free(t->rows); /* expect: double-free */
    *t = (struct table){ NULL, 0 };
    return -1;
}

#ifdef DRIVER
int main(void)
{
    struct table t = { NULL, 0 };
    table_add(&t, "1");
    table_add(&t, "2x");
    free(t.rows);
    return 0;
}
#endif
