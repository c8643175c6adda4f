#include "flow/expressions.h"

#include "ir/names.h"

#include <inttypes.h>
#include <string.h>

enum {
    LONGEST_KEY = 400,
};

/* An expression or a part of one. Without a name it is not one that we can write. */
struct term {
    const char *name, *key; /* equal keys compute the same */
    struct bitset variables;
    bool is_compound, loads, reads_memory;
};

struct builder {
    struct arena *arena, scratch;
    const struct ir_unit *unit;
    const struct variables *variables;
    struct expressions *out;
    struct interner keys;
    struct term *temporaries;         /* by value */
    uint32_t *assigned_at;            /* by variable: its last assignment so far, plus 1 */
    uint32_t clobbered_at, stored_at; /* likewise, for all of memory and for any of it */
    struct bitset loading;
};

static const char *const operators[IR_OPCODE_COUNT] = {
    [IR_NEGATE] = "-",      [IR_NOT] = "~",
    [IR_ADD] = "+",         [IR_SUBTRACT] = "-",
    [IR_MULTIPLY] = "*",    [IR_DIVIDE] = "/",
    [IR_REMAINDER] = "%",   [IR_AND] = "&",
    [IR_OR] = "|",          [IR_XOR] = "^",
    [IR_SHIFT_LEFT] = "<<", [IR_SHIFT_RIGHT] = ">>",
    [IR_MINIMUM] = " min ", [IR_MAXIMUM] = " max ",
    [IR_EQUAL] = "==",      [IR_NOT_EQUAL] = "!=",
    [IR_LESS] = "<",        [IR_LESS_EQUAL] = "<=",
    [IR_GREATER] = ">",     [IR_GREATER_EQUAL] = ">=",
    [IR_OFFSET] = "+",      [IR_DIFFERENCE] = "-",
};

static struct term variable_term(struct builder *builder, uint32_t index)
{
    const struct variable *variable = &builder->variables->list.items[index];
    struct term term = {variable->name, string_format(&builder->scratch, "v%u", index),
                        .reads_memory = variable->in_memory};
    bitset_add(&builder->scratch, &term.variables, index);
    return term;
}

/* A temporary stands for its expression until something in that is assigned, as in `a++ + b`. */
static bool is_current(const struct builder *builder, const struct term *term, uint32_t defined)
{
    uint32_t variable;
    BITSET_EACH (variable, &term->variables)
        if (builder->assigned_at[variable] > defined)
            return false;
    return !(term->reads_memory && builder->clobbered_at > defined) &&
           !(term->loads && builder->stored_at > defined);
}

static struct term operand_term(struct builder *builder, struct ir_operand operand)
{
    const struct variables *variables = builder->variables;
    if (operand.kind == IR_UNKNOWN)
        return (struct term){0};
    if (operand.kind != IR_VALUE)
        return (struct term){
            .name = ir_operand_name(&builder->scratch, builder->unit, variables->function, operand),
            .key = string_format(&builder->scratch, "%u:%u:%" PRId64, operand.kind, operand.index,
                                 operand.number)};
    uint32_t variable = variables->of_value[operand.index];
    const struct term *term = &builder->temporaries[operand.index];
    if (!variables->list.items[variable].is_block_temporary)
        return variable_term(builder, variable);
    return is_current(builder, term,
                      variables->function->values.items[operand.index].definition + 1)
               ? *term
               : (struct term){0};
}

static const char *bracketed(struct builder *builder, const struct term *term)
{
    return term->is_compound ? string_format(&builder->scratch, "(%s)", term->name) : term->name;
}

static const char *spell(struct builder *builder, const struct ir_instruction *step,
                         const struct term *a, const struct term *b)
{
    struct arena *arena = &builder->scratch;
    if (step->opcode == IR_CONVERT)
        return a->name;
    if (step->opcode == IR_LOAD)
        return ir_member_name(arena, bracketed(builder, a), step->field);
    if (step->opcode == IR_OFFSET && step->field)
        return string_format(arena, "&%s",
                             ir_member_name(arena, bracketed(builder, a), step->field));
    if (step->operand_count == 1)
        return string_format(arena, "%s%s", operators[step->opcode], bracketed(builder, a));
    /* The compiler writes x-1 as x + -1. */
    bool is_negative = step->opcode == IR_ADD && step->operands[1].kind == IR_NUMBER &&
                       step->operands[1].number < 0;
    return string_format(arena, "%s%s%s", bracketed(builder, a),
                         is_negative ? "" : operators[step->opcode], bracketed(builder, b));
}

static struct term instruction_term(struct builder *builder, uint32_t index)
{
    const struct ir_function *function = builder->variables->function;
    const struct ir_instruction *step = &function->instructions.items[index];
    uint32_t loaded = builder->variables->statements[index].loaded;
    bool is_load = step->opcode == IR_LOAD && !(step->flags & (IR_VOLATILE | IR_BIT_FIELD));
    if (loaded != IR_NONE)
        return variable_term(builder, loaded);
    if (step->opcode == IR_COPY)
        return operand_term(builder, step->operands[0]);
    if (!operators[step->opcode] && !is_load && step->opcode != IR_CONVERT)
        return (struct term){0};
    struct term a = operand_term(builder, step->operands[0]), b = {.name = "", .key = ""};
    if (step->operand_count > 1)
        b = operand_term(builder, step->operands[1]);
    if (!a.name || !b.name || strlen(a.key) + strlen(b.key) > LONGEST_KEY)
        return (struct term){0};

    struct ir_type type = function->values.items[step->result].type;
    struct term term = {
        .name = spell(builder, step, &a, &b),
        .key = string_format(&builder->scratch, "(%u %u %u %d %" PRId64 " %s %s)", step->opcode,
                             type.kind, type.bits, type.is_signed, step->offset, a.key, b.key),
        .is_compound = step->opcode == IR_CONVERT ? a.is_compound : !is_load && !step->field,
        .loads = is_load || a.loads || b.loads,
        .reads_memory = is_load || a.reads_memory || b.reads_memory,
    };
    bitset_unite(&builder->scratch, &term.variables, &a.variables);
    bitset_unite(&builder->scratch, &term.variables, &b.variables);
    return term;
}

static uint32_t add_expression(struct builder *builder, const struct term *term)
{
    struct expressions *out = builder->out;
    uint32_t id = intern_id(&builder->keys, term->key, strlen(term->key)), variable;
    if (id < out->names.count)
        return id;
    VECTOR_PUSH(builder->arena, &out->names,
                string_copy(builder->arena, term->name, strlen(term->name)));
    BITSET_EACH (variable, &term->variables)
        bitset_add(builder->arena, &out->mentioning[variable], id);
    if (term->reads_memory)
        bitset_add(builder->arena, &out->from_memory, id);
    if (term->loads)
        bitset_add(&builder->scratch, &builder->loading, id);
    return id;
}

static void visit(struct builder *builder, uint32_t index)
{
    const struct variables *variables = builder->variables;
    const struct ir_instruction *step = &variables->function->instructions.items[index];
    const struct statement *statement = &variables->statements[index];
    struct term term = instruction_term(builder, index);
    bool is_trivial =
        step->opcode == IR_COPY || step->opcode == IR_CONVERT || statement->loaded != IR_NONE;
    builder->out->computed[index] =
        term.name && !is_trivial ? add_expression(builder, &term) : IR_NONE;
    if (step->result != IR_NONE)
        builder->temporaries[step->result] = term;
    if (statement->assigned != IR_NONE)
        builder->assigned_at[statement->assigned] = index + 1;
    if (statement->may_write_memory)
        builder->clobbered_at = index + 1;
    if (step->opcode == IR_STORE)
        builder->stored_at = index + 1;
}

const struct expressions *expressions_new(struct arena *arena, const struct ir_unit *unit,
                                          const struct variables *variables)
{
    const struct ir_function *function = variables->function;
    struct expressions *out = ARENA_NEW(arena, struct expressions);
    struct builder builder = {.arena = arena, .unit = unit, .variables = variables, .out = out};
    out->computed = ARENA_ARRAY(arena, uint32_t, function->instructions.count);
    out->mentioning = ARENA_ARRAY(arena, struct bitset, variables->list.count);
    builder.temporaries = ARENA_ARRAY(&builder.scratch, struct term, function->values.count);
    builder.assigned_at = ARENA_ARRAY(&builder.scratch, uint32_t, variables->list.count);
    for (uint32_t i = 0; i < function->instructions.count; i++)
        visit(&builder, i);
    /* A pointer may point to any variable in memory. */
    for (uint32_t i = 0; i < variables->list.count; i++)
        if (variables->list.items[i].in_memory)
            bitset_unite(arena, &out->mentioning[i], &builder.loading);
    interner_free(&builder.keys);
    arena_free(&builder.scratch);
    return out;
}
