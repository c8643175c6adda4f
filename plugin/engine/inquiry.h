/* Runs trials until a candidate has its best witness. */
#ifndef PHIAL_ENGINE_INQUIRY_H
#define PHIAL_ENGINE_INQUIRY_H

#include "witness/witness.h"

/* The story is put in `arena`. `must_be_first`: the call that faults must not have used freed
 * memory before. */
struct witness inquiry_find(struct witness_finder *finder, const struct ir_function *function,
                            const struct candidate *candidate, bool must_be_first,
                            struct arena *arena);

#endif
