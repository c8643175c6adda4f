/* What a formula's truth says about its variables, from its syntax alone (section 6.1.1 of Reps,
 * Sagiv and Loginov). Every answer errs towards "no". */
#ifndef PHIAL_SHAPE_ANCHORS_H
#define PHIAL_SHAPE_ANCHORS_H

#include "shape/formula.h"

/* The terms that have one possible value where `f` holds, given the constants and `fixed`.
 * `functions` relate each cell to at most one. */
term_set anchors_fixed(struct formula_pool *pool, formula f, term_set fixed,
                       relation_set functions);

/* The terms that links join to one of `start` where `f` holds. `connecting` relations hold only
 * between cells that are joined so, in either direction. */
term_set anchors_connected(struct formula_pool *pool, formula f, term_set start,
                           relation_set connecting);

/* Whether each quantifier ranges only over cells joined to its free terms. Cells that are joined
 * to none of a local formula's terms can come and go without changing its value. */
bool anchors_are_local(struct formula_pool *pool, formula f, relation_set connecting);

#endif
