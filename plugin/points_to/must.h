/* Flow-sensitive must-points-to within one function, after figure 3 of Tekle and Liu.
 *
 * An allocation site stands for many objects, so a fact names only the one that this activation
 * made there last, and running the site again drops all that was known of the one before. */
#ifndef PHIAL_POINTS_TO_MUST_H
#define PHIAL_POINTS_TO_MUST_H

#include "points_to/points_to.h"

/* For each value, the address that it certainly holds, or IR_UNKNOWN. An address is IR_NULL, or
 * `number` bytes from an IR_LOCAL, an IR_SYMBOL or the IR_VALUE that an allocator returned. */
const struct ir_operand *must_points_to(struct arena *arena, const struct points_to *points_to,
                                        const struct model *const *models,
                                        const struct ir_function *function);

#endif
