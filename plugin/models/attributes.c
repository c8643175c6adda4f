#include "models/attributes.h"

#include "models/syntax.h"

static void note_arguments(struct call_shape *shape, uint32_t count, bool returns_aggregate)
{
    count -= returns_aggregate;
    shape->returns_aggregate |= returns_aggregate;
    shape->fewest = count < shape->fewest ? count : shape->fewest;
    shape->most = count > shape->most ? count : shape->most;
}

static void note_calls(struct call_shape *shapes, const struct ir_function *function)
{
    note_arguments(&shapes[function->symbol], function->parameter_count,
                   function->returns_aggregate);
    shapes[function->symbol].returns_pointer |= function->result_type.kind == IR_POINTER;
    VECTOR_EACH (call, &function->instructions) {
        if (call->opcode != IR_CALL || ir_callee(call) == IR_NONE)
            continue;
        struct call_shape *shape = &shapes[ir_callee(call)];
        note_arguments(shape, call->operand_count - 1, call->flags & IR_RETURNS_AGGREGATE);
        shape->returns_pointer |=
            call->result != IR_NONE && function->values.items[call->result].type.kind == IR_POINTER;
    }
}

struct call_shape *call_shapes(const struct ir_unit *unit, struct arena *arena)
{
    struct call_shape *shapes = ARENA_ARRAY(arena, struct call_shape, unit->symbols.count);
    for (uint32_t i = 0; i < unit->symbols.count; i++)
        shapes[i].fewest = UINT32_MAX;
    VECTOR_EACH (function, &unit->functions)
        note_calls(shapes, *function);
    return shapes;
}

static void narrow_to_pure(struct model *model, const struct ir_symbol *symbol,
                           struct call_shape shape)
{
    model->flags &= ~MODEL_OPEN;
    if (!shape.returns_aggregate)
        model->flags |= symbol->flags & IR_CONST ? MODEL_CONST : MODEL_PURE;
    /* A pointer that comes back may be one that went in. */
    if (!shape.returns_pointer && !shape.returns_aggregate && shape.fewest <= shape.most)
        model->rest.flags &= ~MODEL_KEEPS;
}

static void add_nonnull(struct model *model, uint64_t mask)
{
    for (uint32_t i = 0; i < MODEL_MOST_ARGUMENTS; i++)
        if (mask >> i & 1 && (mask != UINT64_MAX || i < model->argument_count)) {
            struct model_argument *argument = model_own_argument(model, i);
            argument->flags = (argument->flags | MODEL_NONNULL) & ~MODEL_NULLABLE;
        }
    if (mask == UINT64_MAX)
        model->rest.flags = (model->rest.flags | MODEL_NONNULL) & ~MODEL_NULLABLE;
}

/* `access` promises neither that the pointer is used nor that it is not kept. */
static void add_access(struct model *model, const struct ir_access *access)
{
    struct model_argument *argument = model_own_argument(model, access->argument);
    if (!argument || argument->flags & ~MODEL_KEEPS || !(access->reads || access->writes))
        return;
    argument->flags |=
        MODEL_NULLABLE | (access->reads ? MODEL_READS : 0) | (access->writes ? MODEL_WRITES : 0);
}

static void add_size(struct model *model, uint64_t mask)
{
    if (model->size[0] != MODEL_NO_ARGUMENT || __builtin_popcountll(mask) > 2)
        return;
    for (uint32_t i = 0; mask; i++, mask &= mask - 1)
        model->size[i] = __builtin_ctzll(mask);
}

void attributes_narrow(struct model *model, const struct ir_symbol *symbol, struct call_shape shape)
{
    if (symbol->flags & (IR_PURE | IR_CONST) && !model->family)
        narrow_to_pure(model, symbol, shape);
    if (symbol->flags & IR_NORETURN)
        model->flags |= MODEL_NORETURN;
    if (symbol->flags & IR_RETURNS_TWICE)
        model->flags |= MODEL_RETURNS_TWICE;
    if (symbol->flags & IR_RETURNS_NONNULL)
        model->flags = (model->flags | MODEL_NEVER_NULL) & ~MODEL_MAY_FAIL;
    if (symbol->flags & IR_MALLOC && model->result == MODEL_RESULT_UNKNOWN)
        model->result = MODEL_RESULT_FRESH;
    add_size(model, symbol->size_arguments);
    VECTOR_EACH (access, &symbol->accesses)
        add_access(model, access);
    add_nonnull(model, symbol->nonnull_arguments);
}

static uint32_t root_of(uint32_t *parents, uint32_t symbol)
{
    while (parents[symbol] != symbol)
        symbol = parents[symbol] = parents[parents[symbol]];
    return symbol;
}

const char **attributes_families(const struct ir_unit *unit, struct model *const *known,
                                 struct arena *arena)
{
    const struct ir_symbol *symbols = unit->symbols.items;
    uint32_t count = unit->symbols.count;
    const char **families = ARENA_ARRAY(arena, const char *, count);
    uint32_t *parents = ARENA_ARRAY(arena, uint32_t, count);
    for (uint32_t i = 0; i < count; i++)
        parents[i] = i;
    for (uint32_t i = 0; i < count; i++)
        VECTOR_EACH (deallocator, &symbols[i].deallocators) {
            uint32_t root = root_of(parents, deallocator->symbol), own = root_of(parents, i);
            families[root] = families[root] ? families[root] : symbols[deallocator->symbol].name;
            if (families[own])
                parents[root] = own;
            else
                parents[own] = root;
        }
    for (uint32_t i = 0; i < count; i++)
        if (known[i] && known[i]->family && families[root_of(parents, i)])
            families[root_of(parents, i)] = known[i]->family;
    for (uint32_t i = 0; i < count; i++)
        families[i] = families[root_of(parents, i)];
    return families;
}

void attributes_make_allocator(struct model *model, const char *family)
{
    model->family = family;
    model->result = MODEL_RESULT_NEW;
    if (!(model->flags & MODEL_NEVER_NULL))
        model->flags |= MODEL_MAY_FAIL;
}

void attributes_make_deallocator(struct model *model, const char *family, uint32_t argument,
                                 struct call_shape shape)
{
    struct model_argument *released = model_own_argument(model, argument);
    if (!released)
        return;
    if (!(released->flags & MODEL_NONNULL))
        released->flags |= MODEL_NULLABLE;
    if (model->result == MODEL_RESULT_NEW) {
        model->result = MODEL_RESULT_RESIZED;
        model->result_argument = argument;
        released->flags &= ~MODEL_KEEPS;
    } else if (model->result != MODEL_RESULT_RESIZED && !shape.returns_pointer) {
        /* One that returns a pointer is like realloc or freopen, and may release nothing. */
        model->family = family;
        released->flags |= MODEL_RELEASES | MODEL_KEEPS;
    }
}
