/* basename, dirname and qsort do not keep their argument. */
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int compare(const void *a, const void *b);

void show_folder(const char *path)
{
    char *copy = strdup(path);
    if (!copy)
        return;
    puts(basename(dirname(copy)));
#ifdef FIXED
    free(copy);
#endif
} /* expect: leak */

int least(const int *numbers)
{
    int *copy = malloc(8 * sizeof *copy);
    if (!copy)
        return 0;
    memcpy(copy, numbers, 8 * sizeof *copy);
    qsort(copy, 8, sizeof *copy, compare);
    int first = copy[0];
#ifdef FIXED
    free(copy);
#endif
    return first; /* expect: leak */
}
