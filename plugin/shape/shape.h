/* Proofs of the contracts in phial-shape.h, by abstract interpretation over three-valued
 * structures. A function is proved only if a fixed point is reached in which nothing offends. */
#ifndef PHIAL_SHAPE_SHAPE_H
#define PHIAL_SHAPE_SHAPE_H

#include "checks/finding.h"
#include "models/models.h"
#include "shape/library.h"
#include "shape/results.h"

#define SHAPE_DEFAULT_BUDGET 2000000

struct shape_request {
    struct arena *arena; /* for the result and the finding */
    const struct ir_unit *unit;
    const struct model *const *models;
    const struct library *library;
    uint32_t budget;   /* steps for one function */
    struct text *dump; /* for the derived formulas and the loop invariants, or NULL */
};

/* The unit's contracts must be well formed. Sets `finding` unless the verdict is SHAPE_PROVED. */
struct shape_result shape_prove(const struct shape_request *request,
                                const struct ir_function *function, struct finding *finding);

#endif
