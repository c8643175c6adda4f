/* A merged report, and the formats that it is written in. Each appends to `out`. */
#ifndef PHIAL_REPORT_FORMATS_H
#define PHIAL_REPORT_FORMATS_H

#include "report/baseline.h"
#include "report/sources.h"

/* Its strings are valid UTF-8. */
struct report {
    record_vector findings; /* those to show: merged, with their fingerprints */
    uint32_t baselined, suppressed;
    const char *baseline;                   /* its path, or NULL */
    VECTOR_OF(struct baseline_entry) stale; /* its entries that no longer occur */
    const char *root;                       /* files below this folder are named from it */
    struct sources *sources;
};

void format_text(struct text *out, const struct report *report);
void format_json(struct text *out, const struct report *report);
void format_sarif(struct text *out, const struct report *report);
void format_gitlab(struct text *out, const struct report *report);
void format_html(struct text *out, const struct report *report);

/* "3 findings, 2 in the baseline, 1 suppressed" */
void format_summary(struct text *out, const struct report *report);

#endif
