/* A logger that hands its va_list to vfprintf keeps nothing, whatever its format is. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
}

void greet(const char *format, const char *who)
{
    char *name = strdup(who);
    if (!name)
        return;
    note(format, name);
#ifdef FIXED
    free(name);
#endif
} /* expect: leak */
