/* Focus, after Sagiv, Reps and Wilhelm: replaces a structure by cases that together stand for the
 * same heaps, and in each of which something is definite.
 *
 * Each function consumes its structure and appends the cases to a vector on the heap. They are
 * settled: coerced, and split until every node's place around the named cells is definite. Named
 * nodes keep their numbers. */
#ifndef PHIAL_SHAPE_FOCUS_H
#define PHIAL_SHAPE_FOCUS_H

#include "shape/logic.h"

/* The answers of focus_link that are no node. */
enum {
    TARGET_NULL = NODE_LIMIT,
    TARGET_INVALID,
};

struct focus_case {
    struct structure *structure;
    unsigned answer;
};

typedef VECTOR_OF(struct focus_case) case_vector;

/* Every case gets this answer. */
void focus_settle(struct logic *logic, struct structure *structure, unsigned answer,
                  case_vector *cases);
/* The answer is whether the relation holds of the single cells x and y, or of x if it is unary. */
void focus_tuple(struct logic *logic, struct structure *structure, unsigned relation, unsigned x,
                 unsigned y, case_vector *cases);
/* The answer is what x's link holds; a node is then named. */
void focus_link(struct logic *logic, struct structure *structure, const struct field *link,
                unsigned x, case_vector *cases);
/* The answer is a named node, for any one cell of any of `nodes`. */
void focus_any_cell(struct logic *logic, struct structure *structure, node_set nodes,
                    case_vector *cases);

/* Pinned cells stay named although no variable points to them. */
void focus_name_pinned(const struct logic *logic, struct structure *structure);

#endif
