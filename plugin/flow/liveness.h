/* Which SSA values may still be read: a backward instance of the solver. */
#ifndef PHIAL_FLOW_LIVENESS_H
#define PHIAL_FLOW_LIVENESS_H

#include "flow/graph.h"
#include "support/bitset.h"

/* Both by block. A phi's operand is read on its edge, and only if the phi's result is live. */
struct liveness {
    struct bitset *after_phis, *at_exit;
};

struct liveness liveness_solve(struct arena *arena, const struct ir_function *function,
                               const struct flow_graph *graph);

#endif
