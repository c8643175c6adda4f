/* What silences findings in one unit as it is compiled: comments, exclusions and the compiler.
 * Set the first four members and zero the rest. */
#ifndef PHIAL_REPORT_SILENCING_H
#define PHIAL_REPORT_SILENCING_H

#include "report/compiler.h"
#include "report/suppressions.h"

struct silencing {
    const struct ir_unit *unit;
    const char *directory;
    const struct compiler_view *compiler; /* may be NULL */
    const string_vector *excluded;

    struct arena arena;
    struct sources sources;
    struct suppressions comments;
    struct interner spellings;
    string_vector files; /* for each spelling, the absolute path */
};

enum silencer silencing_judge(struct silencing *silencing, const struct finding *finding);
/* Advice on a phial-ignore comment at `place` that names no check; NULL if there is none. */
const char *silencing_advice(struct silencing *silencing, struct arena *arena, ir_place place);
/* The lines of `unit` on which a finding would be silent, for the analyses that run after the
 * compiler. They live until silencing_free. */
suppression_vector silencing_list(struct silencing *silencing, const struct ir_unit *unit);
void silencing_free(struct silencing *silencing);

#endif
