/* A variadic function that stores what it takes from its list has been handed those objects. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

char *words[4];

static void keep(int count, ...)
{
    va_list arguments;
    va_start(arguments, count);
    for (int i = 0; i < count; i++)
        words[i] = va_arg(arguments, char *);
    va_end(arguments);
}

void fill(void)
{
    keep(2, strdup("one"), strdup("two"));
}
