#include "shape/expansion.h"

#include "flow/solver.h"

enum {
    MOST_STEPS = 20000,
    MOST_DEPTH = 32,
};

const struct ir_instruction *expansion_source(const struct ir_function *function,
                                              struct ir_operand *operand)
{
    while (operand->kind == IR_VALUE &&
           function->values.items[operand->index].definition != IR_NONE) {
        const struct ir_instruction *source =
            &function->instructions.items[function->values.items[operand->index].definition];
        if (source->opcode != IR_COPY)
            return source;
        *operand = source->operands[0];
    }
    return NULL;
}

static uint32_t add_region(struct expansion *program, struct region region)
{
    VECTOR_PUSH(&program->arena, &program->regions, region);
    return program->unit->symbols.count + program->regions.count - 1;
}

static const struct frame *add_frame(struct expansion *program, const struct ir_function *function,
                                     const struct frame *caller, const struct ir_instruction *call)
{
    struct frame *frame = ARENA_NEW(&program->arena, struct frame);
    *frame = (struct frame){function,
                            caller,
                            call,
                            caller ? caller->depth + 1 : 0,
                            program->register_count,
                            program->unit->symbols.count + program->regions.count};
    program->register_count += function->values.count;
    program->step_count += function->instructions.count;
    VECTOR_EACH (local, &function->locals)
        add_region(program, (struct region){frame, local->name, local->size});
    VECTOR_PUSH(&program->arena, &program->frames, frame);
    return frame;
}

static uint32_t add_node(struct expansion *program, const struct frame *frame)
{
    VECTOR_PUSH(&program->arena, &program->nodes, {.frame = frame});
    return program->nodes.count - 1;
}

static struct expansion_edge *add_edge(struct expansion *program, uint32_t from, uint32_t to)
{
    struct expansion_node *node = &program->nodes.items[from];
    VECTOR_PUSH(&program->arena, &node->edges, {.target = to});
    return &VECTOR_LAST(&node->edges);
}

/* The body to expand at this instruction, or NULL. */
static const struct ir_function *followed(const struct expansion *program,
                                          const struct frame *frame,
                                          const struct ir_instruction *call)
{
    if (call->opcode != IR_CALL || ir_callee(call) == IR_NONE)
        return NULL;
    const struct ir_symbol *symbol = &program->unit->symbols.items[ir_callee(call)];
    const struct ir_function *callee = symbol->function;
    if (!callee || program->models[ir_callee(call)] || symbol->linkage == IR_WEAK ||
        callee->is_variadic || callee->parameter_count != call->operand_count - 1)
        return NULL;
    for (; frame; frame = frame->caller)
        if (frame->function == callee)
            return NULL;
    return callee;
}

static void add_block_edges(struct expansion *program, const struct frame *frame, uint32_t block,
                            uint32_t from, uint32_t entry)
{
    const struct ir_function *function = frame->function;
    VECTOR_EACH (successor, &function->blocks.items[block].successors) {
        const struct ir_block *target = &function->blocks.items[successor->block];
        struct expansion_edge *edge = add_edge(program, from, entry + successor->block);
        uint32_t position = 0;
        while (target->predecessors.items[position] != block)
            position++;
        for (const struct ir_instruction *phi = &function->instructions.items[target->first];
             phi->opcode == IR_PHI; phi++)
            VECTOR_PUSH(&program->arena, &edge->moves,
                        {frame->first_register + phi->result, phi->operands[position]});
    }
}

static bool expand(struct expansion *program, const struct frame *frame, uint32_t continuation,
                   uint32_t result);

/* Returns the node at which the caller goes on, or IR_NONE. */
static uint32_t expand_call(struct expansion *program, const struct frame *frame, uint32_t from,
                            const struct ir_instruction *call, const struct ir_function *callee)
{
    uint32_t after = add_node(program, frame);
    const struct frame *inner = add_frame(program, callee, frame, call);
    struct expansion_edge *edge = add_edge(program, from, program->nodes.count);
    for (uint32_t i = 0; i < callee->parameter_count; i++)
        VECTOR_PUSH(&program->arena, &edge->moves,
                    {inner->first_register + i, call->operands[i + 1]});
    uint32_t result = call->result == IR_NONE ? IR_NONE : frame->first_register + call->result;
    return expand(program, inner, after, result) ? after : IR_NONE;
}

static bool expand(struct expansion *program, const struct frame *frame, uint32_t continuation,
                   uint32_t result)
{
    const struct ir_function *function = frame->function;
    uint32_t entry = program->nodes.count;
    if (program->step_count > MOST_STEPS || frame->depth > MOST_DEPTH)
        return false;
    for (uint32_t i = 0; i < function->blocks.count; i++)
        add_node(program, frame);
    for (uint32_t i = 0; i < function->blocks.count; i++) {
        const struct ir_block *block = &function->blocks.items[i];
        const struct ir_instruction *last = ir_terminator(function, block);
        uint32_t node = entry + i;
        for (const struct ir_instruction *at = last + 1 - block->count; at <= last; at++) {
            if (at->opcode != IR_PHI)
                VECTOR_PUSH(&program->arena, &program->nodes.items[node].steps,
                            {frame, at, .object = IR_NONE});
            const struct ir_function *callee = followed(program, frame, at);
            if (callee && (node = expand_call(program, frame, node, at, callee)) == IR_NONE)
                return false;
        }
        add_block_edges(program, frame, i, node, entry);
        struct expansion_edge *out =
            last->opcode == IR_RETURN ? add_edge(program, node, continuation) : NULL;
        if (out && last->operand_count && result != IR_NONE)
            VECTOR_PUSH(&program->arena, &out->moves, {result, last->operands[0]});
    }
    return true;
}

/* Marks the loads that the compiler made for the argument of the assumption `marker`. */
static void assume_bases(struct expansion *program, struct expansion_node *node,
                         const struct step *marker, struct ir_operand operand)
{
    const struct ir_function *function = node->frame->function;
    for (struct step *step = node->steps.items + (marker - node->steps.items);
         step-- != node->steps.items;) {
        const struct ir_instruction *instruction = step->instruction;
        if (operand.kind != IR_VALUE || function->values.items[operand.index].name)
            return;
        if (instruction->result != operand.index)
            continue;
        if (instruction->opcode == IR_LOAD)
            step->object = add_region(program, (struct region){.size = IR_UNKNOWN_SIZE});
        else if (instruction->opcode != IR_COPY && instruction->opcode != IR_OFFSET)
            return;
        operand = instruction->operands[0];
    }
}

static void read_contract(struct expansion *program, struct expansion_node *node, struct step *step)
{
    struct contract *contract = ARENA_NEW(&program->arena, struct contract);
    struct text error = {0};
    contract_read(program->unit, program->library, step->instruction, contract, &error);
    text_free(&error);
    /* What a helper assumes, its callers must prove. */
    contract->is_assertion |= step->frame->depth > 0;
    step->contract = contract;
    step->number = program->contracts.count;
    VECTOR_PUSH(&program->arena, &program->contracts, step);
    if (contract->is_assertion || contract->kind == CONTRACT_CONDITION)
        return;
    if (contract->kind == CONTRACT_OBJECT)
        step->object = add_region(program, (struct region){NULL, NULL, IR_UNKNOWN_SIZE});
    assume_bases(program, node, step, contract->operands[0]);
    assume_bases(program, node, step, contract->operands[1]);
}

struct liveness {
    struct expansion *program;
    struct bitset live;
    bool records, has_grown;
};

static void use(struct liveness *liveness, const struct frame *frame, struct ir_operand operand,
                index_vector *dying)
{
    uint32_t used = frame->first_register + operand.index;
    if (operand.kind == IR_VALUE && bitset_add(NULL, &liveness->live, used) && dying)
        VECTOR_PUSH(&liveness->program->arena, dying, used);
}

static void use_edge(struct liveness *liveness, const struct frame *frame,
                     const struct expansion_edge *edge)
{
    const struct bitset *needed = &liveness->program->nodes.items[edge->target].live;
    struct bitset passed = {0};
    bitset_assign(NULL, &passed, needed);
    VECTOR_EACH (move, &edge->moves)
        if (bitset_remove(&passed, move->target))
            use(liveness, frame, move->source, NULL);
    bitset_unite(NULL, &liveness->live, &passed);
    VECTOR_FREE(&passed);
}

static void find_live(void *context, uint32_t number)
{
    struct liveness *liveness = context;
    struct expansion *program = liveness->program;
    struct expansion_node *node = &program->nodes.items[number];
    bool went_on = node->goes_on;
    liveness->live.count = 0;
    node->goes_on = number == program->exit || program->graph->nodes[number].is_loop_head;
    VECTOR_EACH (edge, &node->edges) {
        use_edge(liveness, node->frame, edge);
        node->goes_on |= program->nodes.items[edge->target].goes_on;
    }
    for (uint32_t i = node->steps.count; i--;) {
        struct step *step = &node->steps.items[i];
        const struct ir_instruction *instruction = step->instruction;
        index_vector *dying = liveness->records ? &step->dying : NULL;
        uint32_t result = node->frame->first_register + instruction->result;
        if (instruction->result != IR_NONE && !bitset_remove(&liveness->live, result) && dying)
            VECTOR_PUSH(&program->arena, dying, result);
        for (uint32_t j = 0; j < instruction->operand_count; j++)
            use(liveness, node->frame, instruction->operands[j], dying);
    }
    liveness->has_grown = bitset_unite(&program->arena, &node->live, &liveness->live);
    liveness->has_grown |= node->goes_on != went_on;
}

static bool has_grown(void *context, uint32_t from, uint32_t edge, uint32_t to)
{
    (void)from, (void)edge, (void)to;
    return ((const struct liveness *)context)->has_grown;
}

static void solve_liveness(struct expansion *program)
{
    struct liveness liveness = {.program = program};
    bitset_add(&program->arena, &program->nodes.items[program->exit].live, EXPANSION_RESULT);
    flow_solve(&(struct flow_problem){program->graph, FLOW_BACKWARD, .context = &liveness,
                                      .transfer = find_live, .join = has_grown});
    liveness.records = true;
    for (uint32_t i = 0; i < program->nodes.count; i++)
        find_live(&liveness, i);
    VECTOR_FREE(&liveness.live);
}

bool expansion_build(struct expansion *program, const struct ir_unit *unit,
                     const struct model *const *models, const struct library *library,
                     const struct ir_function *function)
{
    *program = (struct expansion){
        .unit = unit, .models = models, .library = library, .register_count = EXPANSION_RESULT + 1};
    const struct frame *frame = add_frame(program, function, NULL, NULL);
    program->result_region = function->returns_aggregate
                                 ? add_region(program, (struct region){.size = IR_UNKNOWN_SIZE})
                                 : IR_NONE;
    uint32_t entry = add_node(program, frame);
    program->exit = add_node(program, frame);
    add_edge(program, entry, program->nodes.count);
    if (!expand(program, frame, program->exit, EXPANSION_RESULT))
        return false;

    program->graph = flow_graph_new(&program->arena, program->nodes.count);
    for (uint32_t i = 0; i < program->nodes.count; i++) {
        struct expansion_node *node = &program->nodes.items[i];
        VECTOR_EACH (edge, &node->edges)
            flow_graph_add_edge(&program->arena, program->graph, i, edge->target);
        VECTOR_EACH (step, &node->steps)
            if (contract_is_marker(unit, step->instruction))
                read_contract(program, node, step);
    }
    flow_graph_order(&program->arena, program->graph);
    solve_liveness(program);
    expansion_find_handovers(program);
    return true;
}

void expansion_free(struct expansion *program)
{
    arena_free(&program->arena);
}
