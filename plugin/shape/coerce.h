/* Coerce, after Sagiv, Reps and Wilhelm: sharpens a structure by formulas that are known to hold,
 * and drops the nodes that they rule out. It loses no heap that satisfies them. */
#ifndef PHIAL_SHAPE_COERCE_H
#define PHIAL_SHAPE_COERCE_H

#include "shape/plan.h"

/* Where its condition is certain, `relation` has the value `truth`. */
struct inference {
    uint8_t relation;
    bool truth;
    formula condition;
    relation_set reads;
    const struct plan *rows;    /* the part of the condition that needs only the first cell */
    const struct plan *columns; /* the rest; NULL for a unary relation */
    relation_set unseen;        /* scratch of coerce_run */
};

typedef VECTOR_OF(struct inference) inference_vector;

/* Adds what follows from `f` holding for all values of its free variables. */
void coerce_compile(struct planner *planner, relation_set functions, formula f,
                    inference_vector *inferences);

/* Applies them until nothing changes, starting from those that read `structure->unseen`. False if
 * the structure stands for no heap. */
bool coerce_run(struct planner *planner, inference_vector *inferences, struct structure *structure,
                unsigned x, unsigned y);

#endif
