/* The analysis of one function, as a forward instance of the solver. The value at a block is the
 * states that wait there; a loop's head also keeps those it has seen, and grows only by widening.
 */
#ifndef PHIAL_SEARCH_FUNCTION_H
#define PHIAL_SEARCH_FUNCTION_H

#include "search/run.h"

struct function_request {
    const struct surroundings *around;
    const struct ir_function *function;
    struct arena *arena; /* for the summary */
    struct fault_sink *sink;
    const binding_vector *bindings; /* may be NULL */
    uint32_t nesting;
    bool needs_no_summary;
    /* If not NULL: set when a callee's summary was missing, and then nothing is reported. */
    bool *is_provisional;
};

/* NULL if it ran out of budget before every path had been covered. */
const struct summary *function_analyse(struct function_request request);

#endif
