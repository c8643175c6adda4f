/* An error column is computed from a position in the working copy and the start of the original. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *first_bad(const char *s)
{
    while (*s >= '0' && *s <= '9')
        s++;
    return s;
}

static long distance(const char *from, const char *to) { return to - from; }

long error_column(unsigned value, char suffix)
{
    char line[24];
    snprintf(line, sizeof line, "%u%c", value, suffix);
    char *work = strdup(line);
    if (!work)
        return -1;
    const char *bad = first_bad(work);
#ifdef FIXED
    long column = distance(work, bad);
#else
    long column = distance(line, bad); /* missed: unrelated-pointers */
#endif
    free(work);
    return column;
}

#ifdef DRIVER
int main(void)
{
    error_column(120, 'k');
    return 0;
}
#endif
