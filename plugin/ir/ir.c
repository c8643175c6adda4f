#include "ir/ir.h"

#include <stdlib.h>

struct ir_unit *ir_unit_new(const char *source, uint8_t pointer_size)
{
    struct ir_unit *unit = heap_resize(NULL, sizeof *unit);
    *unit = (struct ir_unit){.pointer_size = pointer_size};
    unit->source = intern_string(&unit->strings, source);
    ir_add_position(unit, (struct ir_position){.file = source});
    return unit;
}

void ir_unit_free(struct ir_unit *unit)
{
    if (!unit)
        return;
    VECTOR_FREE(&unit->positions);
    VECTOR_FREE(&unit->symbols);
    VECTOR_FREE(&unit->functions);
    interner_free(&unit->strings);
    arena_free(&unit->arena);
    free(unit);
}

ir_place ir_add_position(struct ir_unit *unit, struct ir_position position)
{
    /* Callers that pass an interned name, as runs of one file do, skip the hashing. */
    if (!unit->positions.count || position.file != VECTOR_LAST(&unit->positions).file)
        position.file = intern_string(&unit->strings, position.file);
    VECTOR_PUSH(NULL, &unit->positions, position);
    return unit->positions.count - 1;
}

uint32_t ir_add_symbol(struct ir_unit *unit, const char *name, enum ir_symbol_kind kind)
{
    VECTOR_PUSH(NULL, &unit->symbols,
                {.name = intern_string(&unit->strings, name),
                 .kind = kind,
                 .size = IR_UNKNOWN_SIZE,
                 .alias_of = IR_NONE});
    return unit->symbols.count - 1;
}

struct ir_function *ir_add_function(struct ir_unit *unit, uint32_t symbol)
{
    struct ir_function *function = ARENA_NEW(&unit->arena, struct ir_function);
    function->symbol = symbol;
    unit->symbols.items[symbol].function = function;
    unit->symbols.items[symbol].flags |= IR_DEFINED;
    VECTOR_PUSH(NULL, &unit->functions, function);
    return function;
}

void ir_link_definitions(struct ir_function *function)
{
    VECTOR_EACH (value, &function->values)
        value->definition = IR_NONE;
    for (uint32_t i = 0; i < function->instructions.count; i++) {
        uint32_t result = function->instructions.items[i].result;
        if (result < function->values.count)
            function->values.items[result].definition = i;
    }
}

enum ir_opcode ir_negated(enum ir_opcode comparison)
{
    static const enum ir_opcode negated[] = {IR_NOT_EQUAL, IR_EQUAL,      IR_GREATER_EQUAL,
                                             IR_GREATER,   IR_LESS_EQUAL, IR_LESS};
    return negated[comparison - IR_EQUAL];
}

enum ir_opcode ir_swapped(enum ir_opcode comparison)
{
    static const enum ir_opcode swapped[] = {IR_EQUAL,         IR_NOT_EQUAL, IR_GREATER,
                                             IR_GREATER_EQUAL, IR_LESS,      IR_LESS_EQUAL};
    return swapped[comparison - IR_EQUAL];
}
