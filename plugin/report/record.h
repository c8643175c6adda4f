/* A finding that stands on its own: it needs no unit, and its files are absolute paths. This is
 * what suppressions, baselines and every output format work on. */
#ifndef PHIAL_REPORT_RECORD_H
#define PHIAL_REPORT_RECORD_H

#include "checks/finding.h"

struct location {
    const char *file; /* absolute, from path_resolve; "" for nowhere */
    uint32_t line, column;
    const char *spelling; /* of the file, by the compiler; may be NULL */
    const char *code;     /* the line as it was compiled; NULL until the source has been read */
};

struct record_step {
    struct location location;
    const char *function;
    uint32_t depth;
    const char *message;
};

/* Why a finding is not shown. */
enum silencer {
    SILENCER_NONE,
    SILENCER_BASELINE,
    SILENCER_COMMENT,
    SILENCER_COMPILER, /* a pragma, an option such as -w, or a system header */
    SILENCER_EXCLUDE,
    SILENCER_COUNT,
};

extern const char *const silencer_names[SILENCER_COUNT];

/* Of the strings, only `picture` and `fingerprint` may be NULL. */
struct record {
    const char *check; /* from the catalogue, or the name of a user's rule */
    int cwe;           /* 0 if it has none */
    int level;
    struct location location;
    const char *function;
    const char *message;
    VECTOR_OF(struct record_step) path;
    const char *picture;
    const char *fingerprint; /* set by records_fingerprint */
    enum silencer silencer;
};

typedef VECTOR_OF(struct record) record_vector;

/* `directory` is where the unit was compiled; NULL will do if its files are absolute. */
struct location location_of_place(struct arena *arena, const struct ir_unit *unit,
                                  const char *directory, ir_place place);
struct record record_of_finding(struct arena *arena, const struct ir_unit *unit,
                                const char *directory, const struct finding *finding);
/* A copy whose strings are valid UTF-8 and, like its path, live in `strings`. */
struct record record_copy(struct interner *strings, const struct record *record);

/* By file, line, column, check and message. 0 means that they are the same finding. */
int record_compare(const struct record *a, const struct record *b);
/* Into that order, each finding once: of repeats, the one that is least silenced stays. */
void records_merge(record_vector *records);

/* Whether a baseline has a say: nothing else silences the record. */
static inline bool record_is_live(const struct record *record)
{
    return record->silencer == SILENCER_NONE || record->silencer == SILENCER_BASELINE;
}

#endif
