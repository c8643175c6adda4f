#include "alias/program.h"

#include "flow/liveness.h"
#include "flow/solver.h"

#include <string.h>

const struct alias_body *alias_body_of(const struct alias_program *program, uint32_t symbol)
{
    if (symbol == IR_NONE || program->input.models[symbol] ||
        program->input.unit->symbols.items[symbol].linkage == IR_WEAK)
        return NULL;
    return program->bodies[symbol];
}

bool alias_is_plain(const struct alias_program *program, uint32_t symbol)
{
    const struct model *model = symbol == IR_NONE ? NULL : program->input.models[symbol];
    if (!model || !(program->input.unit->symbols.items[symbol].flags & IR_SYSTEM) ||
        (model->flags & MODEL_OPEN) ||
        (program->bodies[symbol] && (model->flags & MODEL_OVERRIDES_BODY)))
        return false;
    if (model->flags & (MODEL_PURE | MODEL_CONST | MODEL_COPIES | MODEL_FILLS | MODEL_NO_OVERLAP))
        return true;
    static const char *const allocators[] = {"malloc", "calloc", "realloc",       "free",
                                             "strdup", "alloca", "aligned_alloc", "strndup"};
    for (size_t i = 0; i < COUNT_OF(allocators); i++)
        if (strcmp(model->name, allocators[i]) == 0)
            return true;
    return false;
}

bool alias_returns_twice(const struct alias_program *program, uint32_t symbol)
{
    const struct model *model = program->input.models[symbol];
    return (program->input.unit->symbols.items[symbol].flags & IR_RETURNS_TWICE) ||
           (model && (model->flags & MODEL_RETURNS_TWICE));
}

unsigned alias_hazards_of(const struct alias_program *program, uint32_t symbol)
{
    const struct alias_body *body = alias_body_of(program, symbol);
    if (body)
        return body->hazards;
    if (symbol != IR_NONE && (program->input.unit->symbols.items[symbol].flags &
                              (IR_INTRINSIC | IR_CONST | IR_NORETURN)))
        return 0;
    if (!alias_is_plain(program, symbol))
        return ALIAS_SYNCHRONISES | ALIAS_RELEASES;
    const struct model *model = program->input.models[symbol];
    return (model_argument(model, 0)->flags & MODEL_RELEASES) ||
                   model->result == MODEL_RESULT_RESIZED
               ? ALIAS_RELEASES
               : 0;
}

static void note_address(struct alias_program *program, struct ir_operand operand)
{
    if (operand.kind == IR_SYMBOL && program->bodies[operand.index])
        program->bodies[operand.index]->is_open = true;
}

static void scan_symbols(struct alias_program *program)
{
    const struct ir_unit *unit = program->input.unit;
    for (uint32_t i = 0; i < unit->symbols.count; i++) {
        const struct ir_symbol *symbol = &unit->symbols.items[i];
        bool is_renamed =
            symbol->kind == IR_VARIABLE && symbol->link_name && symbol->linkage != IR_STATIC;
        /* One in a named section is also reached from the symbols that bound the section. */
        bool is_in_table = symbol->kind == IR_VARIABLE && (symbol->flags & IR_DEFINED) &&
                           (symbol->flags & IR_USED_UNSEEN);
        program->is_distinct[i] = symbol->linkage != IR_WEAK && !is_renamed && !is_in_table;
        if (program->bodies[i])
            program->bodies[i]->is_open |=
                symbol->linkage != IR_STATIC || (symbol->flags & IR_USED_UNSEEN);
        VECTOR_EACH (entry, &symbol->initialisers)
            note_address(program, entry->value);
    }
    for (uint32_t i = 0; i < unit->symbols.count; i++) {
        uint32_t original = unit->symbols.items[i].alias_of;
        if (original == IR_NONE)
            continue;
        program->is_distinct[i] = program->is_distinct[original] = false;
        note_address(program, (struct ir_operand){IR_SYMBOL, original, 0});
    }
}

static void scan_body(struct alias_program *program, struct alias_body *body,
                      struct flow_graph *calls)
{
    const struct ir_function *function = body->function;
    for (uint32_t i = 0; i < function->instructions.count; i++) {
        const struct ir_instruction *step = &function->instructions.items[i];
        for (uint32_t operand = step->opcode == IR_CALL; operand < step->operand_count; operand++)
            note_address(program, step->operands[operand]);
        if (step->flags & IR_VOLATILE)
            body->hazards |= ALIAS_SYNCHRONISES | ALIAS_RELEASES;
        if (step->opcode != IR_CALL)
            continue;
        uint32_t callee = ir_callee(step);
        body->hazards |= alias_hazards_of(program, callee);
        if (callee == IR_NONE)
            continue;
        body->calls_setjmp |= alias_returns_twice(program, callee);
        if (program->bodies[callee])
            VECTOR_PUSH(&program->arena, &program->bodies[callee]->callers, {function, i});
        if (alias_body_of(program, callee))
            flow_graph_add_edge(&program->arena, calls, function->symbol, callee);
    }
}

static void keep_hazards(void *program, uint32_t symbol)
{
    (void)program;
    (void)symbol;
}

static bool pass_hazards(void *context, uint32_t callee, uint32_t edge, uint32_t caller)
{
    (void)edge;
    struct alias_body **bodies = ((struct alias_program *)context)->bodies;
    unsigned added = bodies[callee]->hazards & ~bodies[caller]->hazards;
    bodies[caller]->hazards |= added;
    return added;
}

void alias_program_init(struct alias_program *program, const struct alias_input *input)
{
    const struct ir_unit *unit = input->unit;
    *program = (struct alias_program){.input = *input};
    program->bodies = ARENA_ARRAY(&program->arena, struct alias_body *, unit->symbols.count);
    program->is_distinct = ARENA_ARRAY(&program->arena, bool, unit->symbols.count);
    VECTOR_EACH (function, &unit->functions) {
        program->bodies[(*function)->symbol] = ARENA_NEW(&program->arena, struct alias_body);
        program->bodies[(*function)->symbol]->function = *function;
    }
    scan_symbols(program);
    struct flow_graph *calls = flow_graph_new(&program->arena, unit->symbols.count);
    VECTOR_EACH (function, &unit->functions)
        scan_body(program, program->bodies[(*function)->symbol], calls);
    flow_graph_order(&program->arena, calls);
    flow_solve(&(struct flow_problem){.graph = calls,
                                      .direction = FLOW_BACKWARD,
                                      .context = program,
                                      .transfer = keep_hazards,
                                      .join = pass_hazards});
}

void alias_program_free(struct alias_program *program)
{
    arena_free(&program->arena);
}

static void number_edges(struct arena *arena, struct alias_body *body)
{
    const struct ir_function *function = body->function;
    struct map numbers = {0};
    body->first_entry = ARENA_ARRAY(arena, uint32_t, function->blocks.count);
    body->exits = ARENA_ARRAY(arena, uint32_t *, function->blocks.count);
    for (uint32_t to = 0; to < function->blocks.count; to++) {
        body->first_entry[to] = body->edge_count;
        VECTOR_EACH (from, &function->blocks.items[to].predecessors)
            *map_at(&numbers, (uint64_t)*from << 32 | to) = body->edge_count++;
    }
    for (uint32_t from = 0; from < function->blocks.count; from++) {
        const struct ir_block *block = &function->blocks.items[from];
        body->exits[from] = ARENA_ARRAY(arena, uint32_t, block->successors.count);
        for (uint32_t i = 0; i < block->successors.count; i++)
            body->exits[from][i] =
                map_get(&numbers, (uint64_t)from << 32 | block->successors.items[i].block);
    }
    map_free(&numbers);
}

const struct alias_body *alias_body_prepare(struct alias_program *program,
                                            const struct ir_function *function)
{
    struct alias_body *body = program->bodies[function->symbol];
    if (!body->graph) {
        body->graph = flow_graph_of_function(&program->arena, function);
        body->live = liveness_solve(&program->arena, function, body->graph).after_phis;
        number_edges(&program->arena, body);
    }
    return body;
}
