/* The one worklist solver, after the monotone frameworks of Nielson, Nielson and Hankin.
 * An instance keeps its own values, one for each node; the solver only decides what to do next.
 * It ends if transfer is monotone and the values cannot rise for ever. */
#ifndef PHIAL_FLOW_SOLVER_H
#define PHIAL_FLOW_SOLVER_H

#include "flow/graph.h"

enum flow_direction {
    FLOW_FORWARD,
    FLOW_BACKWARD,
};

struct flow_problem {
    const struct flow_graph *graph;
    enum flow_direction direction;
    bool from_entry_only; /* start at node 0, and visit only what `join` reaches */
    uint64_t most_visits; /* 0 for no limit */
    void *context;
    /* Computes the value that leaves `node` from the one that enters it. */
    void (*transfer)(void *context, uint32_t node);
    /* Joins what leaves `from` into what enters `to`, and says whether that grew. `edge` is the
     * position of `to` among the successors of `from` or, backward, among its predecessors. */
    bool (*join)(void *context, uint32_t from, uint32_t edge, uint32_t to);
};

/* False if it stopped at `most_visits`, short of the fixed point. */
bool flow_solve(const struct flow_problem *problem);

#endif
