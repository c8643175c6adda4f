/* What statements do to cells, in terms of changes to core relations. The cells that these take are
 * named nodes, and those that take a case_vector consume the structure as focus does. */
#ifndef PHIAL_SHAPE_CELLS_H
#define PHIAL_SHAPE_CELLS_H

#include "shape/focus.h"

/* A named cell with invalid links and any data. A freed one can stand for a number or a sentinel.
 * If there is no room the logic stops. */
unsigned cells_add(struct logic *logic, struct structure *structure, bool is_freed);
/* `target` is a node, TARGET_NULL or TARGET_INVALID. The answer is what the link held before. */
void cells_set_link(struct logic *logic, struct structure *structure, const struct field *link,
                    unsigned x, unsigned target, case_vector *cases);
/* Sets a flag, or another unary core relation. */
void cells_set_flag(struct logic *logic, struct structure *structure, unsigned relation, unsigned x,
                    bool truth);

/* The nodes whose cells may be neither freed nor found from `roots`. */
node_set cells_lost(struct logic *logic, const struct structure *structure, node_set roots);
/* Forgets the freed cells that are not named and to which nothing links. */
void cells_sweep(const struct logic *logic, struct structure *structure);

#endif
