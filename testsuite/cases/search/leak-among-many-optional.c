/* Five optional copies make more states than the search keeps apart, and one is forgotten. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void show(const char *a, const char *b, const char *c, const char *d, const char *e)
{
    char *first = a ? strdup(a) : NULL;
    char *second = b ? strdup(b) : NULL;
    char *third = c ? strdup(c) : NULL;
    char *fourth = d ? strdup(d) : NULL;
    char *fifth = e ? strdup(e) : NULL;
    printf("%p %p %p %p %p\n", first, second, third, fourth, fifth);
    free(first);
    if (second)
        free(second);
#ifdef FIXED
    free(third);
#endif
    free(fourth);
    free(fifth);
} /* expect: leak */
