#include "memory/usage.h"

#include <string.h>

static uint8_t usage_of_operand(const struct ir_instruction *instruction, uint32_t position)
{
    switch (instruction->opcode) {
    case IR_LOAD:
    case IR_CALL:
        return position == 0 ? 0 : USAGE_ADDRESSED;
    case IR_STORE:
    case IR_ZERO_MEMORY:
        return position == 0 ? USAGE_WRITTEN : USAGE_ADDRESSED;
    case IR_COPY_MEMORY:
        return position == 0 ? USAGE_WRITTEN : 0;
    default:
        return USAGE_ADDRESSED;
    }
}

uint8_t *usage_of_unit(struct arena *arena, const struct ir_unit *unit)
{
    uint8_t *usage = ARENA_ARRAY(arena, uint8_t, unit->symbols.count);
    VECTOR_EACH (function, &unit->functions)
        VECTOR_EACH (instruction, &(*function)->instructions)
            for (uint32_t i = 0; i < instruction->operand_count; i++)
                if (instruction->operands[i].kind == IR_SYMBOL)
                    usage[instruction->operands[i].index] |= usage_of_operand(instruction, i);
    VECTOR_EACH (symbol, &unit->symbols) {
        VECTOR_EACH (entry, &symbol->initialisers)
            if (entry->value.kind == IR_SYMBOL)
                usage[entry->value.index] |= USAGE_ADDRESSED;
        if (symbol->alias_of != IR_NONE)
            usage[symbol->alias_of] |= USAGE_ADDRESSED;
    }
    for (uint32_t i = 0; i < unit->symbols.count; i++) {
        const struct ir_symbol *symbol = &unit->symbols.items[i];
        if (symbol->kind == IR_VARIABLE &&
            (symbol->linkage != IR_STATIC || (symbol->flags & IR_USED_UNSEEN)))
            usage[i] |= USAGE_ADDRESSED;
        bool is_final = (symbol->flags & IR_DEFINED) && symbol->alias_of == IR_NONE &&
                        (symbol->linkage == IR_STATIC || symbol->linkage == IR_EXTERNAL);
        if (symbol->kind == IR_STRING || (symbol->kind == IR_VARIABLE && is_final &&
                                          (!usage[i] || (symbol->flags & IR_READ_ONLY))))
            usage[i] |= USAGE_CONSTANT;
    }
    return usage;
}

struct ir_operand usage_constant_at(const struct ir_symbol *symbol, int64_t offset, int64_t size)
{
    const struct ir_operand unknown = {IR_UNKNOWN, 0, 0};
    if (offset < 0 || offset + size > symbol->size)
        return unknown;
    if (symbol->kind == IR_STRING) {
        bool is_known = size == 1 && (int64_t)strnlen(symbol->name, (size_t)offset) == offset;
        return is_known ? (struct ir_operand){IR_NUMBER, 0, symbol->name[offset]} : unknown;
    }
    uint32_t low = 0, high = symbol->initialisers.count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        const struct ir_initialiser *entry = &symbol->initialisers.items[middle];
        if (entry->offset + entry->size <= offset)
            low = middle + 1;
        else if (entry->offset >= offset + size)
            high = middle;
        else
            return entry->offset == offset && entry->size == size ? entry->value : unknown;
    }
    return symbol->flags & IR_PARTLY_KNOWN ? unknown : (struct ir_operand){IR_NUMBER, 0, 0};
}
