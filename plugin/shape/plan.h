/* Formulas compiled for one layout. A plan takes one variable through all nodes at once, a bit
 * each, and says where the formula is certainly true; the plan of the negation says where it is
 * certainly false. "Nowhere" is always a safe answer, and is the one given when work runs out. */
#ifndef PHIAL_SHAPE_PLAN_H
#define PHIAL_SHAPE_PLAN_H

#include "shape/structure.h"

struct plan;

struct planner {
    struct formula_pool *pool;
    const struct layout *layout;
    struct map known;
    VECTOR_OF(const struct plan *) plans;
    int64_t work_left;
};

/* The nodes that the terms stand for. x and y must be present and single. */
struct assignment {
    struct planner *planner;
    const struct structure *structure;
    node_set witnesses; /* known to have a cell: the present, and those of enclosing variables */
    uint8_t at[TERM_COUNT];
};

/* The plan lives as long as the pool. */
const struct plan *plan_compile(struct planner *planner, formula f, unsigned variable);
void planner_free(struct planner *planner);

struct assignment plan_assignment(struct planner *planner, const struct structure *structure,
                                  unsigned x, unsigned y);
/* Those of `candidates` at which the formula is certain. */
node_set plan_run(struct assignment *assignment, const struct plan *plan, node_set candidates);
/* The same for a plan over the variable 1, with the variable 0 at `row`. */
node_set plan_run_row(struct assignment *assignment, const struct plan *plan, unsigned row,
                      node_set candidates);
/* Whether a formula without free variables is certain. */
bool plan_holds(struct assignment *assignment, formula f);

#endif
