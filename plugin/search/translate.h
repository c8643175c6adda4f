/* A callee's terms as the caller's values, read from the state before the call. */
#ifndef PHIAL_SEARCH_TRANSLATE_H
#define PHIAL_SEARCH_TRANSLATE_H

#include "search/call.h"

struct translation {
    struct run *run;
    struct state *state;
    const struct call *call;
    const struct summary *summary;
    struct value *values;
};

/* Only one is valid at a time. */
struct translation translation_start(struct run *run, struct state *state, const struct call *call,
                                     const struct summary *summary);
struct value translate(struct translation *translation, term_id id);

static inline const struct term *translation_term(const struct translation *translation, term_id id)
{
    return &translation->summary->terms.items[id];
}

#endif
