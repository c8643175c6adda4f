/* The findings that a project has agreed to live with for now.
 *
 * An entry answers for one finding of its identity (report/fingerprint.h) in a file whose path
 * ends with the entry's. So as many findings are silent as were recorded, and no more.
 * The file is one sorted line an entry, between a header and an end mark, without counts or line
 * numbers, so that changes on different branches merge. Zeroed, a baseline is empty and ready. */
#ifndef PHIAL_REPORT_BASELINE_H
#define PHIAL_REPORT_BASELINE_H

#include "report/record.h"

enum {
    BASELINE_FORMAT = 1,
    BASELINE_SIZE_LIMIT = 1 << 28,
};

struct baseline_entry {
    const char *file;
    uint64_t identity;
    uint32_t ordinal;
    uint32_t code;                          /* fingerprint_code of its line */
    const char *function, *check, *message; /* for people to read */
    const char *remarks;                    /* the comment lines above it, or NULL */
    uint32_t line;                          /* in the baseline's file */
    uint32_t next;                          /* of the same file and identity, or MAP_MISSING */
    bool occurs;                            /* set by baseline_apply */
};

struct baseline {
    struct arena arena;
    VECTOR_OF(struct baseline_entry) entries;
    struct map groups; /* file and identity to the newest entry that has them */
    struct map held;   /* the same with the ordinal, to that entry */
    const char *opening_remarks, *closing_remarks;
};

/* Ignores an entry that is there already, as a merge may leave one twice. */
void baseline_add(struct baseline *baseline, struct baseline_entry entry);
/* The entry with the same file and fingerprint, or NULL. */
const struct baseline_entry *baseline_find(const struct baseline *baseline,
                                           const struct baseline_entry *like);
/* Silences the live records that entries answer for, and no others. The records must have been
 * through records_merge. */
void baseline_apply(struct baseline *baseline, record_vector *records);
/* Adds the live records, which must have been through records_merge. Files are named from `root`
 * if it is not NULL, and so as to tell them from the `sources` of the project's other units.
 * The entries share the records' strings. */
void baseline_record(struct baseline *baseline, const record_vector *records,
                     const string_vector *sources, const char *root);
void baseline_free(struct baseline *baseline);

/* On failure these append "PATH:LINE: cause" to `error`. `text` is as file_normalise leaves it. */
bool baseline_read(struct baseline *baseline, const char *path, struct text *error);
bool baseline_parse(struct baseline *baseline, const char *path, const char *text,
                    struct text *error);
void baseline_print(struct text *out, const struct baseline *baseline);

#endif
