/* A function's CFG while it is being lowered. */
#ifndef PHIAL_GCC_DRAFT_H
#define PHIAL_GCC_DRAFT_H

#include "gcc/lowering.h"

namespace phial
{

/* Where a branch leads: along one of GCC's edges, or to a block that splitting adds. */
struct destination {
    edge source;
    uint32_t label;
};

struct drafted_edge {
    uint32_t from, position;
    destination to;
};

/* Blocks are known by labels until they are emitted. A basic block's label is its index. */
struct function_draft : function_lowering {
    index_vector blocks_by_label;
    VECTOR_OF(drafted_edge) edges;
    VECTOR_OF(gimple *) absorbed; /* the statements that the block's branch stands for */
    uint32_t *case_positions;     /* by basic block: its successor number in a switch */
    ir_place leaving;             /* of the goto or return that leaves the block in hand */
};

inline destination along(edge way)
{
    return {way, static_cast<uint32_t>(way->dest->index)};
}

/* blocks.cc */
void begin_block(function_draft *draft, uint32_t label);
void add_edge(function_draft *draft, destination to);

/* branches.cc */
/* Finds the statements that the block's branch will stand for, before any is lowered. */
void absorb_condition(function_draft *draft, basic_block block);
bool is_absorbed(const function_draft *draft, const gimple *statement);
void lower_condition(function_draft *draft, gcond *condition);
void lower_switch(function_draft *draft, gswitch *choice);

} // namespace phial

#endif
