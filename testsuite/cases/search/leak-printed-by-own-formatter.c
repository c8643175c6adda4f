/* A formatter that walks its own arguments only reads the string that a literal's %s stands for. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (format[0] == '%' && format[1] == 's')
        puts(va_arg(arguments, const char *));
    va_end(arguments);
}

void greet(const char *who)
{
    char *name = strdup(who);
    if (!name)
        return;
    note("%s", name);
#ifdef FIXED
    free(name);
#endif
} /* expect: leak */
