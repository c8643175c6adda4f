/* The lines on which checks are silent, by file. Each suppression is held once, however many
 * units bring it. Zeroed, the set is empty and ready. */
#ifndef PHIAL_REPORT_SUPPRESSIONS_H
#define PHIAL_REPORT_SUPPRESSIONS_H

#include "report/sources.h"

struct suppression {
    const char *file; /* absolute */
    uint32_t first_line, last_line;
    const char *check; /* or "all" */
    enum silencer silencer;
};

typedef VECTOR_OF(struct suppression) suppression_vector;

struct suppressed_file {
    suppression_vector suppressions;
    bool was_scanned;
};

struct suppressions {
    struct interner names, checks;
    VECTOR_OF(struct suppressed_file) files; /* by name */
    struct map held;
};

void suppressions_add(struct suppressions *set, struct suppression suppression);
/* Adds the file's phial-ignore comments, unless that has been done. */
void suppressions_scan(struct suppressions *set, struct sources *sources, const char *file);
/* Valid until the set changes. */
suppression_vector suppressions_in(const struct suppressions *set, const char *file);
enum silencer suppressions_find(const struct suppressions *set, const char *file, uint32_t line,
                                const char *check);
void suppressions_free(struct suppressions *set);

static inline bool suppression_covers(const struct suppression *suppression, uint32_t line)
{
    return suppression->first_line <= line && line <= suppression->last_line;
}

#endif
