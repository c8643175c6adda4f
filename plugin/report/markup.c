#include "report/markup.h"

#include <string.h>

void markup_escape(struct text *out, const char *string)
{
    for (; *string; string++) {
        if (strchr("<>&\"'", *string))
            text_format(out, "&#%d;", *string);
        else if (((unsigned char)*string < ' ' && *string != '\t') || *string == 0x7f)
            text_add(out, "\xef\xbf\xbd"); /* the replacement character */
        else
            text_append(out, string, 1);
    }
}

void markup_format(struct text *out, const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    for (const char *mark; (mark = strchr(pattern, '%')); pattern = mark + 2) {
        text_append(out, pattern, (size_t)(mark - pattern));
        if (mark[1] == 's')
            markup_escape(out, va_arg(arguments, const char *));
        else
            text_format(out, "%d", va_arg(arguments, int));
    }
    text_add(out, pattern);
    va_end(arguments);
}
