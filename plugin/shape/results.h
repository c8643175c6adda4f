/* What came of each function that states a shape contract. The sidecar records it. */
#ifndef PHIAL_SHAPE_RESULTS_H
#define PHIAL_SHAPE_RESULTS_H

#include "ir/ir.h"

enum shape_verdict {
    SHAPE_PROVED,
    SHAPE_REFUSED,       /* some heap that the proof could not rule out offends */
    SHAPE_OUT_OF_BUDGET, /* these two say nothing about the code */
    SHAPE_UNSUPPORTED,
};

struct shape_result {
    const struct ir_function *function;
    enum shape_verdict verdict;
    ir_place place;     /* where the proof stopped; 0 if proved */
    const char *reason; /* NULL if proved */
    uint64_t steps;     /* of the budget */
};

/* In the order of the unit's functions. */
struct shape_results {
    VECTOR_OF(struct shape_result) functions;
};

static inline const char *shape_verdict_name(enum shape_verdict verdict)
{
    static const char *const names[] = {"proved", "refused", "out-of-budget", "unsupported"};
    return names[verdict];
}

#endif
