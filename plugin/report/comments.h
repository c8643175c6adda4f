/* Finds `phial-ignore(CHECK, ...)` in the comments of C source, and not in its strings.
 *
 * Such a comment covers its own lines. If they hold no code it also covers the line after them,
 * looking past lines that hold only other comments, but not past a blank one. */
#ifndef PHIAL_REPORT_COMMENTS_H
#define PHIAL_REPORT_COMMENTS_H

#include "report/suppressions.h"

/* One suppression for each name. A comment that names nothing gives one whose check is "". */
suppression_vector comments_scan(struct arena *arena, const char *file, const struct text *source);

#endif
