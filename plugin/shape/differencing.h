/* Finite differencing, after Reps, Sagiv and Loginov: from a change to one core relation, the
 * formulas that give each other relation's next value in terms of the values before the change. */
#ifndef PHIAL_SHAPE_DIFFERENCING_H
#define PHIAL_SHAPE_DIFFERENCING_H

#include "shape/vocabulary.h"

/* All that a statement does to the heap is a few of these, on the cells x and y. */
enum change_kind {
    CHANGE_ADD,      /* the relation gains (x, y), or x if it is unary */
    CHANGE_REMOVE,   /* it loses that */
    CHANGE_COPY_KEY, /* x takes the place of y in the order */
    CHANGE_KINDS,
};

struct maintenance {
    relation_set changed;
    relation_set reevaluated; /* those of `changed` that no first-order formula maintains */
    formula future[RELATION_LIMIT];
    /* For each closure: when the change leaves its steps unfit for its scheme. */
    formula violation[RELATION_LIMIT];
};

/* Visits each subformula of the definitions once. */
void differencing_derive(struct vocabulary *vocabulary, unsigned core, enum change_kind kind,
                         struct maintenance *maintenance);

#endif
