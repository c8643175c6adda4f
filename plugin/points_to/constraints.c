/* Turns the IR into constraints. Every value may carry an address, whatever its type, since
 * pointers travel in integers, in vectors and byte by byte. */
#include "points_to/generator.h"

#define UNASSIGNED (IR_NONE - 1)

enum {
    DEEPEST_PATTERN = 8,
    LOWEST_ADDRESS = 4096, /* a number below this is no device's or object's address */
    LEAST_HEAP_EXTENT = 256,
    LARGEST_STRIDE = 1 << 24,
};

static const struct ir_instruction *definition_of(const struct generator *generator,
                                                  struct ir_operand operand)
{
    const struct ir_function *function = generator->function;
    if (operand.kind != IR_VALUE || function->values.items[operand.index].definition == IR_NONE)
        return NULL;
    return &function->instructions.items[function->values.items[operand.index].definition];
}

static bool is_pointer(const struct generator *generator, uint32_t value)
{
    return generator->function->values.items[value].type.kind == IR_POINTER;
}

static uint32_t *value_slot(const struct generator *generator, uint32_t value)
{
    return &generator->out->value_nodes.items[generator->body.first_value + value];
}

/* The object of a symbol whose address is used for more than a direct call. */
static uint32_t take_symbol(struct generator *generator, uint32_t symbol)
{
    struct constraints *out = generator->out;
    uint32_t object = out->symbol_objects.items[symbol];
    symbol = out->objects.items[object].index;
    if (generator->models[symbol] && out->symbol_bodies.items[symbol] == IR_NONE) {
        out->symbol_bodies.items[symbol] =
            generator->unit->functions.count + generator->pointed_to.count;
        VECTOR_PUSH(NULL, &generator->pointed_to, symbol);
    }
    return object;
}

/* `as_pointer` says that the operand is known to be used as an address. */
static uint32_t operand_node(struct generator *generator, struct ir_operand operand,
                             bool as_pointer)
{
    switch (operand.kind) {
    case IR_VALUE:
        if (*value_slot(generator, operand.index) == UNASSIGNED)
            *value_slot(generator, operand.index) = generate_node(generator);
        return *value_slot(generator, operand.index);
    case IR_LOCAL:
        return generate_address(generator, generator->body.first_local + operand.index,
                                operand.number);
    case IR_SYMBOL:
        return generate_address(generator, take_symbol(generator, operand.index), operand.number);
    case IR_NUMBER:
        return as_pointer && operand.number ? CONSTRAINT_UNKNOWN : IR_NONE;
    case IR_UNKNOWN:
        return as_pointer ? CONSTRAINT_UNKNOWN : IR_NONE;
    default:
        return IR_NONE;
    }
}

/* A value that was used before its definition was met has a node already. */
static void define(struct generator *generator, uint32_t value, uint32_t node)
{
    if (value == IR_NONE)
        return;
    if (*value_slot(generator, value) == UNASSIGNED)
        *value_slot(generator, value) = node;
    else
        generate_copy(generator, *value_slot(generator, value), node);
}

/* The greatest number of which the integer is seen to be a multiple. */
static uint32_t multiple_of(const struct generator *generator, struct ir_operand operand)
{
    const struct ir_instruction *step;
    for (int depth = 0; depth < DEEPEST_PATTERN && (step = definition_of(generator, operand));
         depth++, operand = step->operands[0]) {
        if (step->opcode == IR_MULTIPLY && step->operands[1].kind == IR_NUMBER) {
            int64_t factor = step->operands[1].number;
            if (factor && factor > -LARGEST_STRIDE && factor < LARGEST_STRIDE)
                return (uint32_t)(factor < 0 ? -factor : factor);
        }
        /* A narrower unsigned product may have wrapped round. */
        bool keeps_value =
            step->opcode == IR_CONVERT && step->type.bits >= generator->out->word_size * 8 &&
            generator->function->values.items[step->result].type.bits == step->type.bits;
        if (!keeps_value && step->opcode != IR_COPY && step->opcode != IR_NEGATE)
            break;
    }
    return 1;
}

/* Whether a pointer may come round to be moved again, as in `p++` or `s->top++`. A step back from a
 * loaded pointer is more often container_of. */
static bool may_be_cursor(const struct generator *generator, struct ir_operand operand,
                          int64_t amount)
{
    for (int depth = 0; depth < DEEPEST_PATTERN; depth++) {
        const struct ir_instruction *step = definition_of(generator, operand);
        if (!step || (step->opcode != IR_COPY && step->opcode != IR_OFFSET))
            return step && (step->opcode == IR_PHI || (step->opcode == IR_LOAD && amount > 0));
        operand = step->operands[0];
    }
    return true;
}

static uint32_t offset_node(struct generator *generator, const struct ir_instruction *step)
{
    struct ir_operand base = step->operands[0], amount = step->operands[1];
    uint32_t node = operand_node(generator, base, true);
    if (node == IR_NONE || node == CONSTRAINT_UNKNOWN) { /* (char *)0 + address */
        uint32_t carried = generate_move(generator, operand_node(generator, amount, false), 0, 1);
        return generate_union(generator, CONSTRAINT_UNKNOWN, carried);
    }
    if (amount.kind != IR_NUMBER)
        return generate_move(generator, node, 0, multiple_of(generator, amount));
    /* A cursor takes every multiple at once, or the solver would count through the object. */
    if (!step->field && amount.number > -LARGEST_STRIDE && amount.number < LARGEST_STRIDE) {
        uint32_t distance = (uint32_t)(amount.number < 0 ? -amount.number : amount.number);
        if (distance < generator->out->word_size || may_be_cursor(generator, base, amount.number))
            return generate_move(generator, node, 0, distance);
    }
    return generate_move(generator, node, amount.number, 0);
}

/* Whether an integer is plainly a pointer with some arithmetic done on it. */
static bool made_from_pointer(const struct generator *generator, struct ir_operand operand)
{
    const struct ir_instruction *step;
    for (int depth = 0; depth < DEEPEST_PATTERN && (step = definition_of(generator, operand));
         depth++, operand = step->operands[0]) {
        if (step->opcode == IR_CONVERT && step->type.kind == IR_POINTER)
            return true;
        bool is_adjusted = (step->opcode == IR_ADD || step->opcode == IR_SUBTRACT ||
                            step->opcode == IR_AND || step->opcode == IR_OR) &&
                           step->operands[1].kind == IR_NUMBER;
        if (!is_adjusted && step->opcode != IR_COPY && step->opcode != IR_CONVERT)
            break;
    }
    return false;
}

static uint32_t conversion_node(struct generator *generator, const struct ir_instruction *step)
{
    uint32_t node = operand_node(generator, step->operands[0], false);
    if (is_pointer(generator, step->result) && step->type.kind != IR_POINTER &&
        !made_from_pointer(generator, step->operands[0]))
        return generate_union(generator, node, CONSTRAINT_UNKNOWN);
    return node;
}

/* The union of the first `count` operands; with a stride of 1, anywhere in their objects. */
static uint32_t mixed_node(struct generator *generator, const struct ir_instruction *step,
                           uint32_t count, uint32_t stride)
{
    bool as_pointer = !stride && is_pointer(generator, step->result);
    uint32_t node = IR_NONE;
    for (uint32_t i = 0; i < count; i++)
        node =
            generate_union(generator, node, operand_node(generator, step->operands[i], as_pointer));
    return generate_move(generator, node, 0, stride);
}

static void generate_phi(struct generator *generator, const struct ir_instruction *phi)
{
    uint32_t node = operand_node(generator, (struct ir_operand){IR_VALUE, phi->result, 0}, false);
    bool as_pointer = is_pointer(generator, phi->result);
    for (uint32_t i = 0; i < phi->operand_count; i++)
        generate_copy(generator, node, operand_node(generator, phi->operands[i], as_pointer));
}

static bool may_be_address(struct ir_operand operand)
{
    return operand.kind == IR_NUMBER && (operand.number >= LOWEST_ADDRESS || operand.number < 0);
}

static struct constraint_run argument_nodes(struct generator *generator,
                                            const struct ir_instruction *call,
                                            const struct ir_function *callee)
{
    struct constraint_run run = {generator->out->operands.count, call->operand_count - 1};
    for (uint32_t i = 0; i < run.count; i++) {
        struct ir_operand argument = call->operands[i + 1];
        bool as_pointer = callee && i < callee->parameter_count
                              ? callee->values.items[i].type.kind == IR_POINTER
                              : ir_callee(call) == IR_NONE && may_be_address(argument);
        VECTOR_PUSH(NULL, &generator->out->operands, operand_node(generator, argument, as_pointer));
    }
    return run;
}

/* A body that the model replaces altogether, such as a fortified memcpy. */
static bool is_stand_in(const struct generator *generator, uint32_t symbol)
{
    return generator->models[symbol] && generator->unit->symbols.items[symbol].linkage == IR_INLINE;
}

static uint32_t call_node(struct generator *generator, const struct ir_instruction *call)
{
    const struct constraints *out = generator->out;
    const struct ir_function *callee = NULL;
    uint32_t symbol = ir_callee(call), result = IR_NONE;
    if (symbol != IR_NONE) {
        symbol = out->objects.items[out->symbol_objects.items[symbol]].index;
        if (generator->unit->symbols.items[symbol].flags & IR_INTRINSIC)
            return IR_NONE;
        callee = generator->unit->symbols.items[symbol].function;
    }
    struct constraint_run arguments = argument_nodes(generator, call, callee);
    if (symbol != IR_NONE && generator->models[symbol] &&
        (!callee || is_stand_in(generator, symbol)))
        return generate_library_call(generator, symbol, call, arguments);

    uint32_t target = operand_node(generator, call->operands[0], true);
    if (call->result != IR_NONE)
        result = generate_node(generator);
    generate_call(generator,
                  target == IR_NONE || (symbol != IR_NONE && !callee) ? CONSTRAINT_UNKNOWN : target,
                  arguments, result);
    return result;
}

/* The node of operand `position` as an address that the instruction reads or writes. */
static uint32_t accessed_node(struct generator *generator, const struct ir_instruction *step,
                              uint32_t position, bool writes)
{
    struct ir_operand address = step->operands[position];
    uint32_t node = operand_node(generator, address, true);
    /* No caller can see a function's direct use of its own frame. */
    if (address.kind != IR_LOCAL)
        generate_access(generator, node, step->offset, step->size, writes);
    return node;
}

static uint32_t instruction_node(struct generator *generator, const struct ir_instruction *step)
{
    uint32_t address;
    switch (step->opcode) {
    case IR_COPY:
    case IR_MINIMUM:
    case IR_MAXIMUM:
        return mixed_node(generator, step, step->operand_count, 0);
    case IR_OPAQUE:
        if (step->result == IR_NONE)
            return IR_NONE;
        return generate_union(generator, mixed_node(generator, step, step->operand_count, 1),
                              is_pointer(generator, step->result) ? CONSTRAINT_UNKNOWN : IR_NONE);
    case IR_CONVERT:
        return conversion_node(generator, step);
    case IR_NEGATE:
    case IR_NOT:
    case IR_DIVIDE:
    case IR_REMAINDER:
    case IR_SHIFT_LEFT:
    case IR_SHIFT_RIGHT:
        return mixed_node(generator, step, 1, 1);
    case IR_ADD:
    case IR_SUBTRACT:
    case IR_MULTIPLY:
    case IR_AND:
    case IR_OR:
    case IR_XOR:
        return mixed_node(generator, step, 2, 1);
    case IR_OFFSET:
        return offset_node(generator, step);
    case IR_LOAD:
        address = accessed_node(generator, step, 0, false);
        return generate_load(generator, address, step->offset, step->size);
    case IR_STORE:
        address = accessed_node(generator, step, 0, true);
        generate_store(generator, address, step->offset, step->size,
                       operand_node(generator, step->operands[1], step->type.kind == IR_POINTER));
        return IR_NONE;
    case IR_COPY_MEMORY:
        address = accessed_node(generator, step, 0, true);
        generate_memory_copy(generator, address, accessed_node(generator, step, 1, false),
                             step->size);
        return IR_NONE;
    case IR_ZERO_MEMORY:
        accessed_node(generator, step, 0, true);
        return IR_NONE;
    case IR_CALL:
        return call_node(generator, step);
    case IR_RETURN:
        if (step->operand_count)
            generate_copy(generator, generator->body.result,
                          operand_node(generator, step->operands[0],
                                       generator->function->result_type.kind == IR_POINTER));
        return IR_NONE;
    default:
        return IR_NONE;
    }
}

static void begin_body(struct generator *generator, uint32_t symbol, uint32_t parameter_count)
{
    struct constraints *out = generator->out;
    generator->function = generator->unit->symbols.items[symbol].function;
    generator->instruction = IR_NONE;
    generator->anywhere.count = 0;
    generator->body = (struct constraint_body){
        .object = out->symbol_objects.items[symbol],
        .function = generator->function,
        .parameters = {out->operands.count, parameter_count},
        .rest = IR_NONE,
        .nodes.first = out->node_count,
        .constraints.first = out->inside.count,
        .calls.first = out->calls.count,
        .accesses.first = out->accesses.count,
        .first_value = out->value_nodes.count,
        .first_local = out->objects.count,
    };
    for (uint32_t i = 0; i < parameter_count; i++)
        VECTOR_PUSH(NULL, &out->operands, generate_node(generator));
    generator->body.result = generate_node(generator);
}

static void end_body(struct generator *generator)
{
    struct constraints *out = generator->out;
    struct constraint_body *body = &generator->body;
    body->nodes.count = out->node_count - body->nodes.first;
    body->constraints.count = out->inside.count - body->constraints.first;
    body->calls.count = out->calls.count - body->calls.first;
    body->accesses.count = out->accesses.count - body->accesses.first;
    VECTOR_PUSH(NULL, &out->bodies, *body);
    table_free(&generator->seen);
}

/* 0 stands for an unknown size until the unit's largest offset is known. */
static uint32_t extent_of(int64_t size)
{
    return size > 0 && size <= INT32_MAX ? (uint32_t)size : 0;
}

static void generate_function(struct generator *generator, const struct ir_function *function)
{
    struct constraints *out = generator->out;
    begin_body(generator, function->symbol, function->parameter_count);
    /* va_arg then yields "unknown", which covers whatever has escaped. */
    if (function->is_variadic)
        generator->body.rest = CONSTRAINT_ESCAPED;
    for (uint32_t i = 0; i < function->values.count; i++)
        VECTOR_PUSH(NULL, &out->value_nodes,
                    i < function->parameter_count ? generator->body.nodes.first + i : UNASSIGNED);
    for (uint32_t i = 0; i < function->locals.count; i++)
        VECTOR_PUSH(NULL, &out->objects,
                    {POINTS_TO_LOCAL, true, false, i, function,
                     extent_of(function->locals.items[i].size), 0});

    for (uint32_t i = 0; i < function->instructions.count; i++) {
        const struct ir_instruction *step = &function->instructions.items[i];
        generator->instruction = i;
        if (step->opcode == IR_PHI)
            generate_phi(generator, step);
        else
            define(generator, step->result, instruction_node(generator, step));
    }
    for (uint32_t i = 0; i < function->values.count; i++)
        if (*value_slot(generator, i) == UNASSIGNED)
            *value_slot(generator, i) = IR_NONE;
    generator->instruction = IR_NONE;
    if (generator->unit->symbols.items[function->symbol].linkage == IR_WEAK)
        generate_call(generator, CONSTRAINT_UNKNOWN, generator->body.parameters,
                      generator->body.result);
    end_body(generator);
}

/* One more parameter than the model lists receives all the further arguments. */
static void generate_library_body(struct generator *generator, uint32_t symbol)
{
    uint32_t count = generator->models[symbol]->argument_count;
    begin_body(generator, symbol, count + 1);
    struct constraint_body *body = &generator->body;
    generate_copy(generator, body->result,
                  generate_library_call(generator, symbol, NULL, body->parameters));
    body->parameters.count = count;
    body->rest = body->nodes.first + count;
    end_body(generator);
}

static void add_symbol_objects(struct constraints *out, const struct ir_unit *unit)
{
    VECTOR_PUSH(NULL, &out->objects, {POINTS_TO_UNKNOWN, true, true, IR_NONE, NULL, 0, 0});
    for (uint32_t i = 0; i < unit->symbols.count; i++) {
        const struct ir_symbol *symbol = &unit->symbols.items[i];
        bool is_variable = symbol->kind == IR_VARIABLE;
        VECTOR_PUSH(NULL, &out->objects,
                    {POINTS_TO_SYMBOL, is_variable && !(symbol->flags & IR_READ_ONLY), !is_variable,
                     i, NULL, extent_of(symbol->size), 0});
        uint32_t target = i;
        for (int depth = 0;
             depth < DEEPEST_PATTERN * 8 && unit->symbols.items[target].alias_of != IR_NONE &&
             !unit->symbols.items[target].function;
             depth++)
            target = unit->symbols.items[target].alias_of;
        VECTOR_PUSH(NULL, &out->symbol_objects, target + 1);
        VECTOR_PUSH(NULL, &out->symbol_bodies, IR_NONE);
    }
    for (uint32_t i = 0; i < unit->functions.count; i++)
        out->symbol_bodies.items[unit->functions.items[i]->symbol] = i;
}

static void add_outside(struct constraints *out, enum constraint_kind kind, uint32_t to,
                        uint32_t from, int64_t offset, int64_t size)
{
    bool is_exact = offset >= INT32_MIN && offset <= INT32_MAX && size <= INT32_MAX;
    VECTOR_PUSH(
        NULL, &out->outside,
        {kind, to, from, is_exact ? (int32_t)offset : 0, is_exact ? (int32_t)size : 1, !is_exact});
}

static void generate_initialisers(struct generator *generator, const struct ir_symbol *symbol,
                                  uint32_t object)
{
    struct constraints *out = generator->out;
    VECTOR_EACH (entry, &symbol->initialisers) {
        uint32_t node = CONSTRAINT_UNKNOWN;
        if (entry->value.kind == IR_SYMBOL) {
            node = out->node_count++;
            add_outside(out, CONSTRAINT_ADDRESS, node, take_symbol(generator, entry->value.index),
                        entry->value.number, 0);
        } else if (entry->size != out->word_size ||
                   (entry->value.kind != IR_UNKNOWN && !may_be_address(entry->value))) {
            continue;
        }
        add_outside(out, CONSTRAINT_INITIALISE, object, node, entry->offset, entry->size);
    }
    if (!(symbol->flags & IR_DEFINED) || symbol->flags & IR_PARTLY_KNOWN ||
        symbol->linkage == IR_WEAK || symbol->linkage == IR_COMMON)
        add_outside(out, CONSTRAINT_INITIALISE, object, CONSTRAINT_UNKNOWN, 0, IR_UNKNOWN_SIZE);
}

static void generate_symbol(struct generator *generator, uint32_t index)
{
    const struct ir_symbol *symbol = &generator->unit->symbols.items[index];
    uint32_t object = generator->out->symbol_objects.items[index];
    /* What others get from malloc is not what we get from it through a pointer. */
    if (symbol->kind == IR_STRING ||
        (symbol->kind == IR_FUNCTION && !symbol->function && symbol->alias_of == IR_NONE))
        return;
    if (symbol->kind == IR_VARIABLE && symbol->alias_of == IR_NONE)
        generate_initialisers(generator, symbol, object);
    if (symbol->linkage != IR_STATIC || symbol->flags & IR_USED_UNSEEN)
        add_outside(generator->out, CONSTRAINT_ADDRESS, CONSTRAINT_ESCAPED, object, 0, 0);
}

void constraints_generate(struct constraints *constraints, const struct ir_unit *unit,
                          const struct model *const *models)
{
    *constraints =
        (struct constraints){.word_size = unit->pointer_size, .node_count = CONSTRAINT_UNKNOWN + 1};
    struct generator generator = {.out = constraints, .unit = unit, .models = models};
    add_symbol_objects(constraints, unit);
    add_outside(constraints, CONSTRAINT_ADDRESS, CONSTRAINT_UNKNOWN, POINTS_TO_UNKNOWN_OBJECT, 0,
                0);
    for (uint32_t i = 0; i < unit->symbols.count; i++)
        generate_symbol(&generator, i);
    VECTOR_EACH (function, &unit->functions)
        generate_function(&generator, *function);
    VECTOR_EACH (symbol, &generator.pointed_to)
        generate_library_body(&generator, *symbol);
    /* Twice, for a member of a member. */
    VECTOR_EACH (object, &constraints->objects)
        if (!object->extent)
            object->extent = LEAST_HEAP_EXTENT + 2 * generator.largest_offset;
    VECTOR_FREE(&generator.anywhere);
    VECTOR_FREE(&generator.pointed_to);
}

void constraints_free(struct constraints *constraints)
{
    VECTOR_FREE(&constraints->objects);
    VECTOR_FREE(&constraints->inside);
    VECTOR_FREE(&constraints->outside);
    VECTOR_FREE(&constraints->calls);
    VECTOR_FREE(&constraints->accesses);
    VECTOR_FREE(&constraints->bodies);
    VECTOR_FREE(&constraints->operands);
    VECTOR_FREE(&constraints->value_nodes);
    VECTOR_FREE(&constraints->symbol_objects);
    VECTOR_FREE(&constraints->symbol_bodies);
}
