/* Sorting permutes the owned strings, and compaction frees each duplicate while moving each survivor below the new count. */
#include <stdlib.h>
#include <string.h>

static int compare(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }

static size_t unique(char **v, size_t n)
{
    size_t kept = 0;
    qsort(v, n, sizeof *v, compare);
    for (size_t i = 0; i < n; i++) {
        if (kept && !strcmp(v[kept - 1], v[i]))
            free(v[i]);
        else
            v[kept++] = v[i];
    }
    return kept;
}

char *greatest_prefix(const char *const *words, size_t n, size_t *distinct)
{
    char **v = n ? calloc(n, sizeof *v) : NULL, *best = NULL;
    size_t made = 0;
    *distinct = 0;
    if (!v)
        return NULL;
    while (made < n && (v[made] = strndup(words[made], 2)))
        made++;
    if (made == n) {
        *distinct = made = unique(v, n);
        best = v[--made];
    }
    while (made)
        free(v[--made]);
    free(v);
    return best;
}

#ifdef DRIVER
int main(void)
{
    size_t distinct;
    char *best = greatest_prefix((const char *[]){ "tea", "ant", "ten", "and", "cow" }, 5, &distinct);
    int bad = !best || strcmp(best, "te") || distinct != 3;
    free(best);
    return bad;
}
#endif
