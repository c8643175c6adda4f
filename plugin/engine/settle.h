/* Turns one function's candidates into reports: a witness is sought for each, and of every group
 * the one with the best verdict is reported. */
#ifndef PHIAL_ENGINE_SETTLE_H
#define PHIAL_ENGINE_SETTLE_H

#include "witness/witness.h"

struct settlement {
    const struct witness_input *input;
    /* If not NULL, a fuller view of the program, which may refute what `input` shows. */
    const struct witness_input *objector;
    struct fault_sink *sink;
    struct bitset *consulted; /* on the heap; gets the functions read, unless it is NULL */
};

void settle_function(struct settlement settlement, const struct ir_function *function,
                     const candidate_vector *candidates);

#endif
