#include "points_to/constraints.h"

/* An address of stride 1 is anywhere in its object, and so is all that is derived from it. */
void constraints_coarsen(struct constraints *constraints, const struct ir_unit *unit)
{
    uint32_t first_literal = IR_NONE, outside = constraints->outside.count;
    for (uint32_t i = 0; i < outside + constraints->inside.count; i++) {
        struct constraint *constraint =
            i < outside ? &constraints->outside.items[i] : &constraints->inside.items[i - outside];
        if (constraint->kind == CONSTRAINT_ADDRESS || constraint->kind == CONSTRAINT_INITIALISE)
            constraint->stride = 1;
        if (constraint->kind != CONSTRAINT_ADDRESS ||
            !points_to_is_literal(unit, &constraints->objects.items[constraint->from]))
            continue;
        if (first_literal == IR_NONE)
            first_literal = constraint->from;
        constraint->from = first_literal;
    }
}
