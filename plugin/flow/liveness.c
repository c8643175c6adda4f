#include "flow/liveness.h"

#include "flow/solver.h"

struct problem {
    struct arena *arena;
    const struct ir_function *function;
    struct liveness live;
    struct bitset scratch;
};

static bool is_defined_in(const struct ir_function *function, const struct ir_block *block,
                          uint32_t value)
{
    uint32_t definition = function->values.items[value].definition;
    return definition - block->first < block->count &&
           function->instructions.items[definition].opcode != IR_PHI;
}

static void add_uses(struct problem *problem, uint32_t index)
{
    const struct ir_function *function = problem->function;
    const struct ir_block *block = &function->blocks.items[index];
    for (uint32_t i = block->first; i < block->first + block->count; i++) {
        const struct ir_instruction *instruction = &function->instructions.items[i];
        for (uint32_t j = 0; j < instruction->operand_count && instruction->opcode != IR_PHI; j++) {
            struct ir_operand operand = instruction->operands[j];
            if (operand.kind == IR_VALUE && !is_defined_in(function, block, operand.index))
                bitset_add(problem->arena, &problem->live.after_phis[index], operand.index);
        }
    }
}

/* The block's own uses are there from the start; this adds what passes through it. */
static void transfer(void *context, uint32_t index)
{
    struct problem *problem = context;
    const struct ir_block *block = &problem->function->blocks.items[index];
    bitset_assign(problem->arena, &problem->scratch, &problem->live.at_exit[index]);
    for (uint32_t i = block->first; i < block->first + block->count; i++) {
        const struct ir_instruction *instruction = &problem->function->instructions.items[i];
        if (instruction->result != IR_NONE && instruction->opcode != IR_PHI)
            bitset_remove(&problem->scratch, instruction->result);
    }
    bitset_unite(problem->arena, &problem->live.after_phis[index], &problem->scratch);
}

static bool join(void *context, uint32_t from, uint32_t edge, uint32_t to)
{
    struct problem *problem = context;
    const struct ir_function *function = problem->function;
    const struct ir_instruction *first =
        &function->instructions.items[function->blocks.items[from].first];
    const struct bitset *live = &problem->live.after_phis[from];
    if (first->opcode == IR_PHI) {
        bitset_assign(problem->arena, &problem->scratch, live);
        for (const struct ir_instruction *phi = first; phi->opcode == IR_PHI; phi++)
            bitset_remove(&problem->scratch, phi->result);
        for (const struct ir_instruction *phi = first; phi->opcode == IR_PHI; phi++)
            if (phi->operands[edge].kind == IR_VALUE && bitset_has(live, phi->result))
                bitset_add(problem->arena, &problem->scratch, phi->operands[edge].index);
        live = &problem->scratch;
    }
    return bitset_unite(problem->arena, &problem->live.at_exit[to], live);
}

struct liveness liveness_solve(struct arena *arena, const struct ir_function *function,
                               const struct flow_graph *graph)
{
    struct problem problem = {
        .arena = arena,
        .function = function,
        .live = {ARENA_ARRAY(arena, struct bitset, graph->count),
                 ARENA_ARRAY(arena, struct bitset, graph->count)},
    };
    for (uint32_t block = 0; block < graph->count; block++)
        add_uses(&problem, block);
    flow_solve(&(struct flow_problem){.graph = graph,
                                      .direction = FLOW_BACKWARD,
                                      .context = &problem,
                                      .transfer = transfer,
                                      .join = join});
    return problem.live;
}
