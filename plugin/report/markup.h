/* Users' text in HTML and SVG. */
#ifndef PHIAL_REPORT_MARKUP_H
#define PHIAL_REPORT_MARKUP_H

#include "support/text.h"

/* Appends UTF-8 so that it stays text, in an element or in a quoted attribute. */
void markup_escape(struct text *out, const char *string);
/* Appends `pattern`, with each `%s` replaced by a string, escaped, and each `%d` by an int.
 * It knows no other conversions, so nothing reaches the page without passing through it. */
void markup_format(struct text *out, const char *pattern, ...) PRINTF_LIKE(2, 3);

#endif
