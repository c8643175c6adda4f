#include "link/digest.h"

#include "memory/usage.h"
#include "support/bitset.h"

#include <string.h>

static uint64_t mix_string(uint64_t hash, const char *string)
{
    return hash_mix(hash, string ? hash_bytes(string, strlen(string)) : 0);
}

static uint64_t mix_numbers(uint64_t hash, const uint64_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        hash = hash_mix(hash, numbers[i]);
    return hash;
}

#define MIX(hash, ...)                                                                             \
    mix_numbers(hash, (const uint64_t[]){__VA_ARGS__}, COUNT_OF(((const uint64_t[]){__VA_ARGS__})))

static uint64_t type_number(struct ir_type type)
{
    return type.kind << 9 | type.bits << 1 | type.is_signed;
}

/* The rest of a model follows from the symbol and the models files. */
static uint64_t mix_model(uint64_t hash, const struct model *model)
{
    if (!model)
        return hash;
    hash = MIX(mix_string(hash, model->family), model->flags, model->result, model->rest.flags);
    for (uint32_t i = 0; i < model->argument_count; i++)
        hash = hash_mix(hash, model->arguments[i].flags);
    for (const char *const *other = model->other_families; other && *other; other++)
        hash = mix_string(hash, *other);
    return hash;
}

static uint64_t digest_declaration(const struct program *program, uint32_t index)
{
    const struct ir_symbol *symbol = &program->unit->symbols.items[index];
    const struct ir_function *body = symbol->function;
    uint64_t hash = mix_string(mix_string(0, symbol->name), symbol->link_name);
    hash = MIX(mix_string(hash, symbol->annotation), symbol->kind, symbol->linkage, symbol->flags,
               symbol->size, symbol->nonnull_arguments, symbol->const_arguments,
               symbol->size_arguments);
    if (body)
        hash = MIX(hash, body->parameter_count, body->is_variadic, body->returns_aggregate,
                   type_number(body->result_type));
    return mix_model(hash, program->models[index]);
}

static uint64_t mix_operand(const struct digests *digests, uint64_t hash, struct ir_operand operand)
{
    uint64_t subject =
        operand.kind == IR_SYMBOL ? digest_address(digests, operand.index) : operand.index;
    return MIX(hash, operand.kind, subject, operand.number);
}

/* Tables may point at each other, so those on a cycle share what they all hold. */
static void add_initialisers(struct digests *digests)
{
    const struct ir_unit *unit = digests->program->unit;
    struct arena arena = {0};
    struct flow_graph *graph = flow_graph_new(&arena, unit->symbols.count);
    for (uint32_t i = 0; i < unit->symbols.count; i++)
        VECTOR_EACH (entry, &unit->symbols.items[i].initialisers)
            if (entry->value.kind == IR_SYMBOL)
                flow_graph_add_edge(&arena, graph, i, entry->value.index);
    struct flow_components components = flow_graph_components(&arena, graph);
    for (uint32_t c = 0; c < components.count; c++) {
        uint64_t contents = 0;
        for (uint32_t i = components.starts[c]; i < components.starts[c + 1]; i++) {
            uint64_t hash = digests->symbols[components.members[i]];
            VECTOR_EACH (entry, &unit->symbols.items[components.members[i]].initialisers)
                hash = mix_operand(digests, MIX(hash, entry->offset, entry->size), entry->value);
            contents += hash;
        }
        for (uint32_t i = components.starts[c]; i < components.starts[c + 1]; i++) {
            uint64_t *own = &digests->symbols[components.members[i]];
            *own = MIX(1, *own, contents);
        }
    }
    arena_free(&arena);
}

uint64_t digest_position(struct ir_position position)
{
    return MIX(mix_string(0, position.file), position.line, position.column);
}

static void digest_places(struct digests *digests)
{
    const struct ir_unit *unit = digests->program->unit;
    const char *file = NULL;
    uint64_t of_file = 0;
    for (ir_place place = 1; place < unit->positions.count; place++) {
        const struct ir_position *position = &unit->positions.items[place];
        if (position->file != file)
            of_file = mix_string(0, file = position->file);
        digests->places[place] = MIX(of_file, position->line, position->column);
    }
}

static bool is_changeable(const struct digests *digests, uint32_t symbol)
{
    return digests->program->unit->symbols.items[symbol].kind == IR_VARIABLE &&
           !(engine_symbol_facts(digests->engine, symbol) & USAGE_CONSTANT);
}

struct digests digests_new(struct arena *arena, const struct program *program,
                           const struct points_to *points_to, const struct engine *engine)
{
    const struct ir_unit *unit = program->unit;
    struct digests digests = {
        .program = program,
        .points_to = points_to,
        .places = ARENA_ARRAY(arena, uint64_t, unit->positions.count),
        .symbols = ARENA_ARRAY(arena, uint64_t, unit->symbols.count),
        .engine = engine,
    };
    digest_places(&digests);
    for (uint32_t i = 0; i < unit->symbols.count; i++)
        digests.symbols[i] =
            hash_mix(digest_declaration(program, i),
                     is_changeable(&digests, i) ? engine_symbol_facts(engine, i) + 1 : 0);
    add_initialisers(&digests);
    return digests;
}

uint64_t digest_address(const struct digests *digests, uint32_t symbol)
{
    ir_place declared = digests->program->unit->symbols.items[symbol].place;
    return MIX(2, digests->symbols[symbol], digests->places[declared]);
}

/* The engine follows a call through a pointer only if it has one target. */
static uint64_t mix_target(const struct digests *digests, uint64_t hash,
                           const struct ir_function *function, uint32_t call)
{
    struct call_targets targets = points_to_callees(digests->points_to, function, call);
    bool is_known = targets.is_complete && targets.count == 1;
    return hash_mix(hash, is_known ? digests->symbols[targets.symbols[0]] : 0);
}

static uint64_t mix_instruction(const struct digests *digests, uint64_t hash,
                                const struct ir_function *function, uint32_t index)
{
    const struct ir_instruction *instruction = &function->instructions.items[index];
    bool is_call = instruction->opcode == IR_CALL;
    bool is_direct = is_call && ir_callee(instruction) != IR_NONE;
    hash = MIX(mix_string(hash, instruction->field),
               instruction->opcode << 16 | instruction->comparison << 8 | instruction->flags,
               type_number(instruction->type) << 32 | instruction->result,
               digests->places[instruction->place], instruction->offset, instruction->size);
    /* A callee that has only moved within its file is the same callee. */
    if (is_direct)
        hash = hash_mix(hash, digests->symbols[ir_callee(instruction)]);
    else if (is_call && digests->points_to)
        hash = mix_target(digests, hash, function, index);
    for (uint32_t i = is_direct; i < instruction->operand_count; i++)
        hash = mix_operand(digests, hash, instruction->operands[i]);
    return hash;
}

uint64_t digest_body(const struct digests *digests, const struct ir_function *function)
{
    uint64_t hash = MIX(3, digests->places[function->end]);
    VECTOR_EACH (value, &function->values)
        hash = hash_mix(mix_string(hash, value->name), type_number(value->type));
    VECTOR_EACH (local, &function->locals)
        hash = MIX(mix_string(hash, local->name), local->size, local->is_read_only,
                   digests->places[local->place]);
    VECTOR_EACH (block, &function->blocks) {
        VECTOR_EACH (edge, &block->successors)
            hash = MIX(hash, edge->block, digests->places[edge->place]);
        VECTOR_EACH (predecessor, &block->predecessors)
            hash = hash_mix(hash, *predecessor);
    }
    for (uint32_t i = 0; i < function->instructions.count; i++)
        hash = mix_instruction(digests, hash, function, i);
    return hash;
}

static void add_named_globals(const struct digests *digests, const struct summary *summary,
                              struct bitset *globals)
{
    VECTOR_EACH (term, &summary->terms)
        if (term->kind == TERM_SYMBOL && is_changeable(digests, term->number))
            bitset_add(NULL, globals, term->number);
}

uint64_t digest_clobbers(const struct digests *digests, const struct ir_function *function,
                         const index_vector *used, const struct summary *const *summaries)
{
    struct bitset globals = {0};
    uint64_t sum = 0;
    uint32_t global;
    if (!digests->points_to)
        return 0;
    VECTOR_EACH (callee, used)
        if (summaries[*callee])
            add_named_globals(digests, summaries[*callee], &globals);
    VECTOR_EACH (instruction, &function->instructions)
        for (uint32_t i = 0; i < instruction->operand_count; i++)
            if (instruction->operands[i].kind == IR_SYMBOL &&
                is_changeable(digests, instruction->operands[i].index))
                bitset_add(NULL, &globals, instruction->operands[i].index);
    for (uint32_t i = 0; globals.count && i < function->instructions.count; i++)
        if (function->instructions.items[i].opcode == IR_CALL)
            BITSET_EACH (global, &globals)
                if (!points_to_call_writes_global(digests->points_to, function, i, global))
                    sum += hash_mix(digests->symbols[global], i);
    VECTOR_FREE(&globals);
    return sum;
}
