/* Sources and file names are bytes, and reports are UTF-8. Bytes that are not UTF-8 are read as
 * Latin-1, which is what they most often are and can never fail. */
#ifndef PHIAL_REPORT_UTF8_H
#define PHIAL_REPORT_UTF8_H

#include "support/text.h"

#include <jansson.h>

/* `string` itself if it is valid, else a repaired copy. */
const char *utf8_repair(struct arena *arena, const char *string);
/* Undoes the repair of a string that was all Latin-1. NULL if it cannot have been. */
const char *utf8_to_latin1(struct arena *arena, const char *string);
/* json_string for any bytes. */
json_t *utf8_json(const char *string);

static inline bool utf8_continues(char byte)
{
    return (byte & 0xc0) == 0x80;
}

#endif
