/* A function in terms of the programmer's variables, which the classic analyses are about.
 *
 * The SSA values of one name are one variable again, and their phis do nothing. Wherever a value
 * is used its variable holds it: where that would fail, as when a name is shadowed, the name is
 * split into `x`, `x'2` and so on. Scalars in memory that are read or written whole are variables
 * too; every call, and every store through a pointer, may change them. */
#ifndef PHIAL_FLOW_VARIABLES_H
#define PHIAL_FLOW_VARIABLES_H

#include "flow/graph.h"

/* The analyses keep a state for each block, so they decline larger functions. */
#define VARIABLES_MOST_INSTRUCTIONS 20000

struct variable {
    const char *name; /* NULL for a temporary; those of different blocks share variables */
    bool in_memory, is_global;
    bool is_block_temporary;
};

struct statement {
    uint32_t assigned; /* the variable that it certainly assigns, or IR_NONE */
    uint32_t loaded;   /* the variable in memory that it reads, or IR_NONE */
    bool is_inert;     /* a phi within one variable, or a value that was never assigned */
    bool may_write_memory, may_read_memory; /* any variable in memory */
};

struct variables {
    const struct ir_function *function;
    const struct flow_graph *graph;
    VECTOR_OF(struct variable) list;
    uint32_t *of_value;
    struct statement *statements; /* by instruction */
};

/* NULL if the function is too large. */
const struct variables *variables_new(struct arena *arena, const struct ir_unit *unit,
                                      const struct ir_function *function);

/* Replaces the heap vector `used` with the named variables that the instruction may read. */
void variables_used(const struct variables *variables, uint32_t instruction, index_vector *used);

#endif
