#include "models/format.h"

#include <string.h>

bool format_next(struct conversion *conversion)
{
    for (const char *at = conversion->rest; (at = strchr(at, '%')); at++) {
        conversion->has_precision = false;
        for (at++; *at && strchr("0123456789.*-+ #'IhlLqjzZt", *at); at++) {
            conversion->position += *at == '*';
            conversion->has_precision |= *at == '.';
        }
        if (!*at || *at == '$')
            return false;
        if (*at == '%' || *at == 'm')
            continue;
        conversion->letter = *at;
        conversion->rest = at + 1;
        conversion->position++;
        return true;
    }
    return false;
}
