/* Callbacks. A summary cannot say what a function that it was handed will do, so a caller that
 * passes a known one has the callee analysed again with that knowledge. */
#ifndef PHIAL_SEARCH_SPECIALISE_H
#define PHIAL_SEARCH_SPECIALISE_H

#include "search/call.h"

/* Records that this function calls the term, if a caller could say what it is. */
void specialise_note_callback(struct run *run, term_id term);

/* The summary to use at this call: `general`, or one that lasts as long as the run. */
const struct summary *specialise_summary(struct run *run, const struct state *state,
                                         const struct call *call, const struct summary *general);

/* Restates a caller's bindings in the terms of a new run. */
void specialise_bind(struct run *run, const binding_vector *bindings);

/* search_function for one caller, which knows these callbacks. `nesting` counts such searches. */
const struct summary *search_with_bindings(struct search_request request,
                                           const binding_vector *bindings, uint32_t nesting);

#endif
