/* The questions and assertions of phial.h. One that its own function cannot settle is put to each
 * caller in turn, up to the depth of context, provided that all the callers are known. */
#ifndef PHIAL_ALIAS_MARKERS_H
#define PHIAL_ALIAS_MARKERS_H

#include "alias/alias.h"

enum alias_marker_kind {
    ALIAS_ASSERT_MUST,
    ALIAS_ASSERT_NO,
    ALIAS_ASSERT_NULL, /* these two compare their pointer with null */
    ALIAS_ASSERT_NOT_NULL,
    ALIAS_SHOW,
    ALIAS_MARKER_KIND_COUNT,
};

struct alias_marker {
    enum alias_marker_kind kind;
    const struct ir_function *function;
    uint32_t instruction;
    const char *texts[2]; /* the arguments as written */
    enum alias_answer answer;
    enum alias_effort effort;
};

typedef VECTOR_OF(struct alias_marker) alias_marker_vector;

/* Those of one function stand together. Cheap if there are none. */
alias_marker_vector alias_find_markers(struct arena *arena, const struct ir_unit *unit);
void alias_answer_markers(const struct alias_input *input, alias_marker_vector *markers);

#endif
