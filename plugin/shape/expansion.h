/* One function with its helpers expanded in place, as a graph for the solver. Each expansion is a
 * frame with registers and regions of its own. Phis, arguments and results are moves on edges. */
#ifndef PHIAL_SHAPE_EXPANSION_H
#define PHIAL_SHAPE_EXPANSION_H

#include "flow/graph.h"
#include "models/models.h"
#include "shape/contracts.h"
#include "support/bitset.h"

/* Holds the function's result at the exit. */
#define EXPANSION_RESULT 0

struct frame {
    const struct ir_function *function;
    const struct frame *caller;
    const struct ir_instruction *call; /* in the caller */
    uint32_t depth;
    uint32_t first_register, first_region; /* of its values, and of its locals */
};

/* Memory that is no cell. The unit's symbols come first, by number, and have no entry. */
struct region {
    const struct frame *frame; /* NULL for an object that a contract assumes */
    const char *name;
    int64_t size;
};

struct step {
    const struct frame *frame;
    const struct ir_instruction *instruction;
    index_vector dying;              /* registers that nothing reads afterwards */
    const struct contract *contract; /* if it is a marker */
    uint32_t number;                 /* of the contract, in program.contracts */
    /* The region for the object that it assumes, or IR_NONE. An assumption about `list->head` takes
     * `list` for granted, so the load in its argument has one too. */
    uint32_t object;
    bool is_handed_over; /* the caller gives up what is assumed here, for the result */
};

struct move {
    uint32_t target;
    struct ir_operand source; /* in the frame of the edge's start */
};

struct expansion_edge {
    uint32_t target;
    VECTOR_OF(struct move) moves;
};

/* A run of instructions. The last is a terminator, or a call that is followed. */
struct expansion_node {
    const struct frame *frame;
    VECTOR_OF(struct step) steps;
    VECTOR_OF(struct expansion_edge) edges;
    struct bitset live; /* registers, on entry */
    bool goes_on;       /* to the exit or a loop; else the process ends, and nothing leaks */
};

struct expansion {
    struct arena arena;
    const struct ir_unit *unit;
    const struct model *const *models;
    const struct library *library;
    VECTOR_OF(struct expansion_node) nodes; /* the first is the entry */
    uint32_t exit;                          /* a node without steps */
    struct flow_graph *graph;
    VECTOR_OF(const struct frame *) frames;
    VECTOR_OF(struct region) regions;
    VECTOR_OF(const struct step *) contracts;
    uint32_t register_count, step_count;
    uint32_t result_region; /* where an aggregate is returned, or IR_NONE */
};

/* The unit's markers must all be well formed. False if the expansion is too large. */
bool expansion_build(struct expansion *program, const struct ir_unit *unit,
                     const struct model *const *models, const struct library *library,
                     const struct ir_function *function);
void expansion_free(struct expansion *program);

/* Marks the assumptions whose cells the function hands back through its result. */
void expansion_find_handovers(struct expansion *program);

/* NULL for a symbol. */
static inline const struct region *expansion_region(const struct expansion *program,
                                                    uint32_t region)
{
    uint32_t symbols = program->unit->symbols.count;
    return region < symbols ? NULL : &program->regions.items[region - symbols];
}

/* The instruction that defines an operand, past any copies; NULL for a constant or parameter. */
const struct ir_instruction *expansion_source(const struct ir_function *function,
                                              struct ir_operand *operand);

#endif
