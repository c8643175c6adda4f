#include "ir/names.h"

#include <string.h>

enum {
    DEEPEST_NAME = 8,
    LONGEST_LITERAL = 24,
};

struct naming {
    struct arena *arena;
    const struct ir_unit *unit;
    const struct ir_function *function;
};

static const char *operand_name(const struct naming *naming, struct ir_operand operand, int depth);

const char *ir_member_name(struct arena *arena, const char *address, const char *field)
{
    if (!address)
        return NULL;
    bool is_element = field && field[0] == '[';
    if (address[0] == '&')
        return field ? string_format(arena, "%s%s%s", address + 1, is_element ? "" : ".", field)
                     : address + 1;
    if (address[0] == '*' ? field != NULL : strstr(address, " + ") || strstr(address, " - "))
        address = string_format(arena, "(%s)", address);
    return field ? string_format(arena, "%s%s%s", address, is_element ? "" : "->", field)
                 : string_format(arena, "*%s", address);
}

static const char *address_of(struct arena *arena, const char *memory)
{
    return !memory ? NULL : memory[0] == '*' ? memory + 1 : string_format(arena, "&%s", memory);
}

static const char *symbol_name(struct arena *arena, const struct ir_symbol *symbol)
{
    if (symbol->kind == IR_FUNCTION)
        return symbol->name;
    if (symbol->kind == IR_VARIABLE)
        return address_of(arena, symbol->name);
    int plain = 0;
    while (plain < LONGEST_LITERAL && symbol->name[plain] >= ' ' && symbol->name[plain] <= '~')
        plain++;
    return string_format(arena, "\"%.*s%s\"", plain, symbol->name,
                         symbol->name[plain] ? "..." : "");
}

/* The index `i` behind a byte offset `(size_t)i * 4`. */
static const char *index_name(const struct naming *naming, struct ir_operand offset, int depth)
{
    for (; offset.kind == IR_VALUE && depth < DEEPEST_NAME; depth++) {
        const struct ir_value *value = &naming->function->values.items[offset.index];
        if (value->name || value->definition == IR_NONE)
            break;
        const struct ir_instruction *step =
            &naming->function->instructions.items[value->definition];
        if (step->opcode != IR_CONVERT && step->opcode != IR_COPY &&
            !(step->opcode == IR_MULTIPLY && step->operands[1].kind == IR_NUMBER))
            break;
        offset = step->operands[0];
    }
    const char *name = offset.kind == IR_VALUE ? operand_name(naming, offset, depth) : NULL;
    return name ? name : "...";
}

static const char *defined_name(const struct naming *naming, const struct ir_instruction *step,
                                int depth)
{
    struct arena *arena = naming->arena;
    const char *first = step->operand_count ? operand_name(naming, step->operands[0], depth) : NULL;
    if (!first)
        return NULL;
    switch (step->opcode) {
    case IR_COPY:
    case IR_CONVERT:
        return first;
    case IR_LOAD:
        return ir_member_name(arena, first, step->field);
    case IR_OFFSET:
        if (step->field)
            return address_of(arena, ir_member_name(arena, first, step->field));
        if (step->operands[1].kind == IR_NUMBER)
            return first;
        return string_format(arena, "&%s[%s]", first + (first[0] == '&'),
                             index_name(naming, step->operands[1], depth));
    case IR_CALL:
        return string_format(arena, "%s(%s)", first, step->operand_count > 1 ? "..." : "");
    default:
        return NULL;
    }
}

static const char *operand_name(const struct naming *naming, struct ir_operand operand, int depth)
{
    switch (operand.kind) {
    case IR_NULL:
        return "NULL";
    case IR_NUMBER:
        return string_format(naming->arena, "%lld", (long long)operand.number);
    case IR_LOCAL:
        return address_of(naming->arena, naming->function->locals.items[operand.index].name);
    case IR_SYMBOL:
        return symbol_name(naming->arena, &naming->unit->symbols.items[operand.index]);
    case IR_VALUE: {
        const struct ir_value *value = &naming->function->values.items[operand.index];
        if (value->name || value->definition == IR_NONE || depth >= DEEPEST_NAME)
            return value->name;
        return defined_name(naming, &naming->function->instructions.items[value->definition],
                            depth + 1);
    }
    default:
        return NULL;
    }
}

const char *ir_operand_name(struct arena *arena, const struct ir_unit *unit,
                            const struct ir_function *function, struct ir_operand operand)
{
    return operand_name(&(struct naming){arena, unit, function}, operand, 0);
}

struct ir_operand ir_address_base(const struct ir_function *function, struct ir_operand operand)
{
    for (int depth = 0; operand.kind == IR_VALUE && depth < DEEPEST_NAME; depth++) {
        const struct ir_value *value = &function->values.items[operand.index];
        if (value->name || value->definition == IR_NONE ||
            function->instructions.items[value->definition].opcode != IR_OFFSET)
            break;
        operand = function->instructions.items[value->definition].operands[0];
    }
    return operand;
}

const char *ir_memory_name(struct arena *arena, const struct ir_unit *unit,
                           const struct ir_function *function, struct ir_operand address,
                           const char *field)
{
    return ir_member_name(arena, ir_operand_name(arena, unit, function, address), field);
}
