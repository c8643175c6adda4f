/* The non-trivial expressions of a function over its variables, rebuilt from the temporaries that
 * the compiler cut them into: arithmetic, comparisons and loads through pointers. */
#ifndef PHIAL_FLOW_EXPRESSIONS_H
#define PHIAL_FLOW_EXPRESSIONS_H

#include "flow/variables.h"
#include "support/bitset.h"

struct expressions {
    string_vector names;       /* "a+b", "p->next" */
    uint32_t *computed;        /* by instruction: the expression, or IR_NONE */
    struct bitset *mentioning; /* by variable: the expressions that assigning it changes */
    struct bitset from_memory; /* those that a store through a pointer may change */
};

const struct expressions *expressions_new(struct arena *arena, const struct ir_unit *unit,
                                          const struct variables *variables);

#endif
