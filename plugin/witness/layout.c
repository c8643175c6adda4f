#include "witness/layout.h"

#include <string.h>

enum {
    LONGEST_FEED = 3 /* conversions and masks between a load and its test */
};

/* Searches backwards from the blocks in `queue`. */
static uint32_t *distances_to(struct arena *arena, const struct flow_graph *graph,
                              index_vector *queue)
{
    uint32_t *distances = arena_allocate_raw(arena, graph->count * sizeof *distances);
    memset(distances, UINT8_MAX, graph->count * sizeof *distances);
    VECTOR_EACH (block, queue)
        distances[*block] = 0;
    for (uint32_t i = 0; i < queue->count; i++)
        VECTOR_EACH (before, &graph->nodes[queue->items[i]].predecessors)
            if (distances[*before] == UNREACHABLE) {
                distances[*before] = distances[queue->items[i]] + 1;
                VECTOR_PUSH(NULL, queue, *before);
            }
    VECTOR_FREE(queue);
    return distances;
}

const struct layout *layout_new(struct arena *arena, const struct ir_function *function)
{
    struct layout *layout = ARENA_NEW(arena, struct layout);
    index_vector returns = {0};
    layout->function = function;
    layout->graph = flow_graph_of_function(arena, function);
    layout->live = liveness_solve(arena, function, layout->graph);
    layout->block_of = ARENA_ARRAY(arena, uint32_t, function->instructions.count);
    for (uint32_t index = 0; index < function->blocks.count; index++) {
        const struct ir_block *block = &function->blocks.items[index];
        for (uint32_t i = 0; i < block->count; i++)
            layout->block_of[block->first + i] = index;
        if (ir_terminator(function, block)->opcode == IR_RETURN)
            VECTOR_PUSH(NULL, &returns, index);
    }
    layout->to_return = distances_to(arena, layout->graph, &returns);
    return layout;
}

uint32_t *layout_distances(struct arena *arena, const struct layout *layout, uint32_t instruction)
{
    index_vector queue = {0};
    VECTOR_PUSH(NULL, &queue, layout->block_of[instruction]);
    return distances_to(arena, layout->graph, &queue);
}

bool layout_leaves_loop(const struct layout *layout, uint32_t from, uint32_t to)
{
    uint32_t loop = layout_loop(layout, from);
    return loop != IR_NONE && !flow_in_loop(layout->graph, to, loop);
}

uint32_t layout_edge(const struct layout *layout, uint32_t from, uint32_t to)
{
    const index_vector *predecessors = &layout->function->blocks.items[to].predecessors;
    uint32_t edge = 0;
    while (predecessors->items[edge] != from)
        edge++;
    return edge;
}

const struct ir_instruction *layout_definition(const struct layout *layout,
                                               struct ir_operand operand)
{
    const struct ir_function *function = layout->function;
    if (operand.kind != IR_VALUE || function->values.items[operand.index].definition == IR_NONE)
        return NULL;
    return &function->instructions.items[function->values.items[operand.index].definition];
}

bool layout_feeds_branch(const struct layout *layout, uint32_t instruction)
{
    const struct ir_function *function = layout->function;
    const struct ir_instruction *test =
        ir_terminator(function, &function->blocks.items[layout->block_of[instruction]]);
    uint32_t tested = test->opcode == IR_BRANCH ? 2 : test->opcode == IR_SWITCH;
    for (uint32_t i = 0; i < tested; i++) {
        const struct ir_instruction *step = layout_definition(layout, test->operands[i]);
        for (int length = 0; step && length <= LONGEST_FEED; length++) {
            if (step == &function->instructions.items[instruction])
                return true;
            bool passes_on = step->opcode >= IR_COPY && step->opcode <= IR_GREATER_EQUAL;
            step = passes_on ? layout_definition(layout, step->operands[0]) : NULL;
        }
    }
    return false;
}
