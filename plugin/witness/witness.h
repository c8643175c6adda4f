/* Looks for one exact path on which a candidate's fault happens, and says what that path assumes.
 *
 * Paths are never merged. Callees are entered where their summaries matter to the fault, loops run
 * a few rounds, and all work is bounded by counts of steps, so the answer is the same everywhere.
 */
#ifndef PHIAL_WITNESS_WITNESS_H
#define PHIAL_WITNESS_WITNESS_H

#include "flow/graph.h"
#include "memory/candidate.h"
#include "memory/story.h"
#include "points_to/points_to.h"
#include "summary/summary.h"
#include "support/bitset.h"
#include "verdict/verdict.h"

/* What a witness may read of the program. Threads may share it. */
struct witness_input {
    const struct ir_unit *unit;
    const struct model *const *models;
    /* The same, but NULL where a model only stands in for a body until that turns out to matter. */
    const struct model *const *final_models;
    const struct summary *const *summaries; /* by symbol */
    const uint8_t *usage;
    const struct points_to *points_to;     /* may be NULL */
    const struct flow_graph *dependencies; /* a function's predecessors include its callers */
    struct judge judge;
};

struct witness {
    assumption_set assumptions;
    story_vector story; /* empty if no path was found */
};

/* Keeps what it works out about each function, for one thread. */
struct witness_finder;

struct witness_finder *witness_finder_new(const struct witness_input *input);
void witness_finder_free(struct witness_finder *finder);

/* Appends a line with the verdict on a candidate, for dump=verdicts. */
void witness_trace(const struct witness_finder *finder, const struct ir_function *function,
                   const struct candidate *candidate, const struct witness *witness,
                   struct text *out);

/* The functions whose bodies, summaries or callers it has read so far. */
const struct bitset *witness_consulted(const struct witness_finder *finder);
uint64_t witness_steps(const struct witness_finder *finder);

#endif
