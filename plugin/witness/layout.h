/* What a witness needs to know of a function's shape. It is worked out once for each function. */
#ifndef PHIAL_WITNESS_LAYOUT_H
#define PHIAL_WITNESS_LAYOUT_H

#include "flow/liveness.h"

#define UNREACHABLE UINT32_MAX

struct layout {
    const struct ir_function *function;
    struct flow_graph *graph;
    struct liveness live;
    uint32_t *block_of;  /* by instruction */
    uint32_t *to_return; /* by block: how many edges lead to a return, or UNREACHABLE */
};

const struct layout *layout_new(struct arena *arena, const struct ir_function *function);
/* The same as `to_return`, for the block of an instruction. */
uint32_t *layout_distances(struct arena *arena, const struct layout *layout, uint32_t instruction);

/* The head of the innermost loop that the block is in, or IR_NONE. */
static inline uint32_t layout_loop(const struct layout *layout, uint32_t block)
{
    const struct flow_node *node = &layout->graph->nodes[block];
    return node->is_loop_head ? block : node->loop;
}

bool layout_leaves_loop(const struct layout *layout, uint32_t from, uint32_t to);
/* Which of the predecessors of `to` the block `from` is. */
uint32_t layout_edge(const struct layout *layout, uint32_t from, uint32_t to);
/* NULL unless the operand is a value that an instruction defines. */
const struct ir_instruction *layout_definition(const struct layout *layout,
                                               struct ir_operand operand);
/* Whether the branch that ends the instruction's block tests its result. */
bool layout_feeds_branch(const struct layout *layout, uint32_t instruction);

#endif
