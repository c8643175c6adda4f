/* Sidecars, read and written. A sidecar that sidecar_parse accepts has every member below in good
 * order. A report in JSON reads as a sidecar too: one with findings, but no unit. */
#ifndef PHIAL_REPORT_SIDECAR_H
#define PHIAL_REPORT_SIDECAR_H

#include "report/suppressions.h"

#include <jansson.h>

enum {
    SIDECAR_FORMAT = 1,
    SIDECAR_SIZE_LIMIT = 1 << 30,
};

/* Everything here lives until sidecar_free. */
struct sidecar {
    struct arena arena;
    const char *origin;    /* for messages: "a.o.phial.json", "libx.a(a.o)" */
    json_t *json;          /* holds the strings; may lack `ir` and `facts` */
    const char *directory; /* where it was compiled */
    const char *source;    /* the main file, absolute; NULL in a merged report */
    const char *ir;        /* NULL in a merged report */
    size_t ir_length;
    record_vector records; /* the findings, silenced or not */
    suppression_vector suppressions;
};

/* Reads the sidecar that `bytes` starts with, and sets `used` to its length. On failure appends
 * "ORIGIN:LINE:COLUMN: cause" or "ORIGIN: MEMBER: cause" to `error`. Free it either way. */
bool sidecar_parse(struct sidecar *sidecar, const char *origin, const char *bytes, size_t length,
                   size_t *used, struct text *error);
void sidecar_free(struct sidecar *sidecar);

/* Appends all of `sidecar` but its `json`, then `facts` if that is not NULL: a JSON object as
 * text. Files are written as the compiler spelled them. */
void sidecar_write(struct text *out, const struct sidecar *sidecar, const struct text *facts);

#endif
