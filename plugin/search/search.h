/* The search for faults in one function; this is the folder's only public header. The search covers
 * every path cheaply by merging states, so what it finds are candidates that no run may have. It
 * also sums up what the function does, for its callers. */
#ifndef PHIAL_SEARCH_SEARCH_H
#define PHIAL_SEARCH_SEARCH_H

#include "memory/candidate.h"
#include "models/models.h"
#include "points_to/points_to.h"
#include "summary/summary.h"

/* What is known of the unit; fixed while a function is searched. */
struct surroundings {
    const struct ir_unit *unit;
    const struct model *const *models; /* by symbol */
    const struct points_to *points_to; /* may be NULL */
    const uint8_t *usage;              /* by symbol: see memory/usage.h */
    const struct summary **summaries;  /* by symbol */
    struct judge judge;
    bool const_is_not_kept; /* an unknown function does not keep a pointer to const */
};

struct search_request {
    const struct surroundings *around;
    const struct ir_function *function;
    struct arena *arena;     /* for the summary */
    struct fault_sink *sink; /* gets the trace, the budgets hit and the steps, but no fault */
    /* Appended to, a group at a time. The vector grows in the arena, which also gets the events
     * and the names that the candidates point to. */
    candidate_vector *candidates;
    struct arena *candidate_arena;
    bool needs_no_summary;
    /* If not NULL: set when a callee's summary was missing, and then nothing is proposed. */
    bool *is_provisional;
};

/* NULL if it ran out of budget before every path had been covered. */
const struct summary *search_function(struct search_request request);

#endif
