/* What a state says of a term's range or of a comparison, and how a condition narrows the state:
 * the filter of the points-to analysis for C. A term is narrowed once for all its aliases, however
 * deep they lie in memory. */
#ifndef PHIAL_SEARCH_FILTER_H
#define PHIAL_SEARCH_FILTER_H

#include "search/run.h"

/* For filter_range, when the term is not a number. */
struct range filter_variable_range(const struct run *run, const struct state *state, term_id id);

enum truth {
    TRUTH_NO,
    TRUTH_YES,
    TRUTH_MAYBE,
};

static inline struct range filter_range(const struct run *run, const struct state *state,
                                        term_id id)
{
    const struct term *term = run_term(run, id);
    return term->kind == TERM_NUMBER ? range_between(term_number(term), term_number(term))
                                     : filter_variable_range(run, state, id);
}

/* Of a pointer, from its root. */
struct range filter_offset(const struct run *run, const struct state *state, term_id pointer);
bool filter_is_null(const struct run *run, const struct state *state, term_id pointer);

enum truth filter_decide(const struct run *run, const struct state *state,
                         enum ir_opcode comparison, term_id a, term_id b);

/* Whether what was learned of the parts of some term contradicts what is known of the whole. */
bool filter_is_contradictory(const struct run *run, const struct state *state);

/* Both return false if the state cannot meet the condition; it is then of no further use. */
bool filter_assume(struct run *run, struct state *state, enum ir_opcode comparison, term_id a,
                   term_id b);
bool filter_narrow(struct run *run, struct state *state, term_id id, struct range range);

#endif
