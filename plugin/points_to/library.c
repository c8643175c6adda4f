/* The constraints of a call to a modelled function. */
#include "points_to/generator.h"

#include <string.h>

struct library_call {
    struct generator *generator;
    uint32_t symbol;
    const struct model *model;
    const struct ir_instruction *instruction; /* NULL for calls by pointer */
    struct constraint_run arguments;
    uint32_t allocated; /* the node of the new object, once there is one */
};

static uint32_t argument_node(const struct library_call *call, uint32_t position)
{
    if (position == MODEL_NO_ARGUMENT || position >= call->arguments.count)
        return IR_NONE;
    return call->generator->out->operands.items[call->arguments.first + position];
}

static const struct ir_operand *argument_operand(const struct library_call *call, uint8_t position)
{
    if (!call->instruction || position == MODEL_NO_ARGUMENT || position >= call->arguments.count)
        return NULL;
    return &call->instruction->operands[position + 1];
}

static int64_t constant_product(const struct library_call *call, const uint8_t factors[2])
{
    int64_t product = 1;
    for (int i = 0; i < 2 && (!i || factors[i] != MODEL_NO_ARGUMENT); i++) {
        const struct ir_operand *factor = argument_operand(call, factors[i]);
        if (!factor || factor->kind != IR_NUMBER || factor->number < 0 ||
            factor->number > INT32_MAX)
            return IR_UNKNOWN_SIZE;
        product *= factor->number;
    }
    return product;
}

static void escape(const struct library_call *call, uint32_t node)
{
    generate_copy(call->generator, CONSTRAINT_ESCAPED, node);
}

/* Streams and the members of a project's own pools stay known to their library. */
static bool library_keeps_family(const struct model *model)
{
    return model->family && strcmp(model->family, MODEL_HEAP_FAMILY);
}

static uint32_t allocate(struct library_call *call)
{
    struct generator *generator = call->generator;
    const struct model *model = call->model;
    if (call->allocated != IR_NONE)
        return call->allocated;
    int64_t size = constant_product(call, model->size);
    VECTOR_PUSH(NULL, &generator->out->objects,
                {.kind = POINTS_TO_HEAP,
                 .is_writable = true,
                 .index = call->instruction ? generator->instruction : call->symbol,
                 .function = generator->function,
                 .extent = size > 0 && size <= INT32_MAX ? (uint32_t)size : 0});
    call->allocated = generate_address(generator, generator->out->objects.count - 1, 0);
    if (model->flags & MODEL_OPEN || library_keeps_family(model))
        escape(call, call->allocated);
    else if (!(model->flags & (MODEL_ZEROED | MODEL_UNINITIALISED)) &&
             model->result != MODEL_RESULT_RESIZED)
        generate_store(generator, call->allocated, 0, IR_UNKNOWN_SIZE, CONSTRAINT_UNKNOWN);
    return call->allocated;
}

/* Whether the format may hold a %n. */
static bool format_writes(const struct library_call *call)
{
    const struct ir_operand *format = argument_operand(call, call->model->format_argument);
    if (!format || format->kind != IR_SYMBOL)
        return true;
    const struct ir_symbol *literal = &call->generator->unit->symbols.items[format->index];
    if (literal->kind != IR_STRING || format->number ||
        (int64_t)strlen(literal->name) + 1 < literal->size)
        return true;
    for (const char *at = literal->name; (at = strchr(at, '%')); at += *at != 0) {
        at += 1 + strspn(at + 1, "0123456789$#-+ '.*hlLqjzZtI");
        if (*at == 'n')
            return true;
    }
    return false;
}

static void apply_argument(struct library_call *call, uint32_t position)
{
    struct generator *generator = call->generator;
    const struct model *model = call->model;
    const struct model_argument *argument = model_argument(model, position);
    uint32_t node = argument_node(call, position), word = generator->out->word_size;
    int64_t size = constant_product(call, argument->extent);
    bool is_formatted =
        model->format_argument != MODEL_NO_ARGUMENT && position > model->format_argument;

    if (argument->flags & MODEL_READS || is_formatted)
        generate_access(generator, node, 0, size, false);
    /* What write() sends down a pipe can come back through read(). */
    if (argument->flags & MODEL_READS && argument->extent[0] != MODEL_NO_ARGUMENT &&
        !(model->flags & (MODEL_PURE | MODEL_CONST | MODEL_COPIES)))
        escape(call, generate_load(generator, node, 0, size));
    if (argument->flags & MODEL_WRITES || (is_formatted && format_writes(call)))
        generate_access(generator, node, 0, size, true);
    if (argument->flags & MODEL_WRITES && argument->receives_pointer_into == MODEL_NO_ARGUMENT &&
        !(argument->flags & (MODEL_ALLOCATES | MODEL_REPLACES)) &&
        !(position == 0 && model->flags & (MODEL_COPIES | MODEL_FILLS)))
        generate_store(generator, node, 0, size, CONSTRAINT_UNKNOWN);
    if (argument->flags & MODEL_RELEASES)
        generate_access(generator, node, 0, IR_UNKNOWN_SIZE, true);
    if (argument->flags & MODEL_REPLACES) {
        uint32_t block = generate_load(generator, node, 0, word);
        generate_access(generator, block, 0, IR_UNKNOWN_SIZE, true);
        generate_store(generator, block, 0, IR_UNKNOWN_SIZE, CONSTRAINT_UNKNOWN);
    }
    if (argument->flags & (MODEL_ALLOCATES | MODEL_REPLACES)) {
        generate_access(generator, node, 0, word, true);
        generate_store(generator, node, 0, word, allocate(call));
    }
    if (argument->receives_pointer_into != MODEL_NO_ARGUMENT) {
        uint32_t source = argument_node(call, argument->receives_pointer_into);
        generate_access(generator, node, 0, word, true);
        generate_store(generator, node, 0, word, generate_move(generator, source, 0, 1));
    }
}

static bool returns_pointer(const struct library_call *call)
{
    const struct ir_instruction *instruction = call->instruction;
    if (!instruction)
        return !call->model->has_range;
    return instruction->flags & IR_RETURNS_AGGREGATE ||
           (instruction->result != IR_NONE &&
            call->generator->function->values.items[instruction->result].type.kind == IR_POINTER);
}

static uint32_t unknown_result(struct library_call *call, bool is_foreign)
{
    struct generator *generator = call->generator;
    const struct model *model = call->model;
    bool is_unknown =
        is_foreign || returns_pointer(call) || (model->flags & MODEL_OPEN && !model->has_range);
    uint32_t result = is_unknown ? CONSTRAINT_UNKNOWN : IR_NONE;
    /* A byte swap keeps an address. By pointer we cannot see the result's type, and making the
     * arguments escape would punish every free(). */
    if (is_unknown ? !call->instruction : model->flags & MODEL_CONST && !model->has_range)
        for (uint32_t i = 0; i < call->arguments.count; i++)
            result = generate_union(generator, result,
                                    generate_move(generator, argument_node(call, i), 0, 1));
    return result;
}

static uint32_t result_node(struct library_call *call, bool is_foreign)
{
    struct generator *generator = call->generator;
    uint32_t argument = argument_node(call, call->model->result_argument);
    switch (call->model->result) {
    case MODEL_RESULT_NEW:
    case MODEL_RESULT_STACK:
    case MODEL_RESULT_FRESH:
        return allocate(call);
    case MODEL_RESULT_RESIZED: /* pointing to both blocks spares copying the contents */
        generate_access(generator, argument, 0, IR_UNKNOWN_SIZE, true);
        return generate_union(generator, argument, allocate(call));
    case MODEL_RESULT_ARGUMENT:
        return argument;
    case MODEL_RESULT_INSIDE:
        return generate_move(generator, argument, 0, 1);
    case MODEL_RESULT_LENGTH:
        return IR_NONE;
    default:
        return unknown_result(call, is_foreign);
    }
}

uint32_t generate_library_call(struct generator *generator, uint32_t symbol,
                               const struct ir_instruction *instruction,
                               struct constraint_run arguments)
{
    const struct model *model = generator->models[symbol];
    struct library_call call = {generator, symbol, model, instruction, arguments, IR_NONE};
    uint32_t any = model->rest.flags;
    for (uint32_t i = 0; i < model->argument_count; i++)
        any |= model->arguments[i].flags;
    bool is_pure = model->flags & (MODEL_PURE | MODEL_CONST);
    /* Attributes narrow what a function reads and writes, but not what it keeps or returns. */
    bool is_foreign = (is_pure || model->flags & MODEL_OPEN) &&
                      !(generator->unit->symbols.items[symbol].flags & IR_SYSTEM);
    bool returns_unknown = model->result == MODEL_RESULT_UNKNOWN && returns_pointer(&call);

    for (uint32_t i = 0; i < arguments.count; i++) {
        if (argument_node(&call, i) == IR_NONE)
            continue;
        apply_argument(&call, i);
        if (is_foreign || any & MODEL_CALLS || (returns_unknown && instruction) ||
            model_argument(model, i)->flags & MODEL_KEEPS)
            escape(&call, argument_node(&call, i));
    }
    if (model->flags & MODEL_COPIES)
        generate_memory_copy(generator, argument_node(&call, 0), argument_node(&call, 1),
                             constant_product(&call, model->arguments[0].extent));
    if (instruction && instruction->flags & IR_RETURNS_AGGREGATE)
        generate_access(generator, argument_node(&call, 0), 0, IR_UNKNOWN_SIZE, true);

    if (!is_pure && (model->flags & MODEL_OPEN || any & (MODEL_KEEPS | MODEL_CALLS)))
        generate_call(generator, CONSTRAINT_UNKNOWN, (struct constraint_run){0, 0}, IR_NONE);
    else if (is_foreign ? !(model->flags & MODEL_CONST)
                        : returns_unknown && instruction && !is_pure)
        generate_access(generator, CONSTRAINT_UNKNOWN, 0, IR_UNKNOWN_SIZE, !is_pure);
    return result_node(&call, is_foreign);
}
