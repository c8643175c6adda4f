#include "datalog/names.h"

#include <inttypes.h>
#include <string.h>

enum {
    LITERAL_BYTES = 40,
};

/* Each array is filled as a whole, on first use. */
struct datalog_function_names {
    uint32_t *instructions, *values, *locals, *allocations;
};

uint32_t datalog_name_text(struct datalog_names *names, const char *text)
{
    return intern_id(names->symbols, text, strlen(text));
}

static const char *spelling_of(const struct datalog_names *names, uint32_t symbol)
{
    return names->symbols->strings.items[symbol];
}

PRINTF_LIKE(2, 3) static uint32_t spell(struct datalog_names *names, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    names->spelling.length = 0;
    text_format_list(&names->spelling, format, arguments);
    va_end(arguments);
    return intern_id(names->symbols, text_string(&names->spelling), names->spelling.length);
}

static uint32_t record(struct datalog_names *names, uint32_t symbol, struct datalog_entity entity)
{
    uint32_t *slot = map_at(&names->entity_of, symbol);
    if (*slot == MAP_MISSING) {
        *slot = names->entities.count;
        VECTOR_PUSH(NULL, &names->entities, entity);
    }
    return symbol;
}

static uint32_t record_new(struct datalog_names *names, uint32_t wanted,
                           const struct ir_function *function, ir_place place)
{
    uint32_t symbol = wanted;
    while (map_get(&names->entity_of, symbol) != MAP_MISSING) {
        uint32_t *repeats = map_at(&names->repeats, wanted);
        *repeats = *repeats == MAP_MISSING ? 2 : *repeats + 1;
        symbol = spell(names, "%s'%u", spelling_of(names, wanted), *repeats);
    }
    return record(
        names, symbol,
        (struct datalog_entity){.function = function, .instruction = IR_NONE, .place = place});
}

static uint32_t spell_literal(struct datalog_names *names, const char *text)
{
    char shown[LITERAL_BYTES + 1] = {0};
    for (size_t i = 0; i < LITERAL_BYTES && text[i]; i++)
        shown[i] = text[i] >= ' ' && text[i] <= '~' ? text[i] : '.';
    return spell(names, "\"%s\"", shown);
}

/* Static symbols come second, so that `malloc` in a rule means the one that the linker sees. */
void datalog_names_start(struct datalog_names *names)
{
    const struct ir_unit *unit = names->unit;
    names->of_symbol = ARENA_ARRAY(&names->arena, uint32_t, unit->symbols.count);
    names->of_function =
        ARENA_ARRAY(&names->arena, struct datalog_function_names, unit->symbols.count);
    record(names, spell(names, "NULL"),
           (struct datalog_entity){.instruction = IR_NONE, .operand.kind = IR_NULL});
    for (int is_static = 0; is_static < 2; is_static++) {
        for (uint32_t i = 0; i < unit->symbols.count; i++) {
            const struct ir_symbol *symbol = &unit->symbols.items[i];
            if ((symbol->linkage == IR_STATIC) != is_static)
                continue;
            uint32_t wanted = symbol->kind == IR_STRING ? spell_literal(names, symbol->name)
                                                        : datalog_name_text(names, symbol->name);
            names->of_symbol[i] = record_new(names, wanted, symbol->function, symbol->place);
        }
    }
}

void datalog_names_free(struct datalog_names *names)
{
    arena_free(&names->arena);
    map_free(&names->entity_of);
    map_free(&names->repeats);
    VECTOR_FREE(&names->entities);
    text_free(&names->spelling);
}

uint32_t datalog_name_symbol(const struct datalog_names *names, uint32_t symbol)
{
    uint32_t target = names->unit->symbols.items[symbol].alias_of;
    return names->of_symbol[target == IR_NONE ? symbol : target];
}

static const char *name_of(const struct datalog_names *names, const struct ir_function *function)
{
    return spelling_of(names, names->of_symbol[function->symbol]);
}

/* What has no place of its own, such as a phi, stands at the function's. */
static ir_place place_of(const struct datalog_names *names, const struct ir_function *function,
                         uint32_t instruction)
{
    ir_place own = instruction == IR_NONE ? 0 : function->instructions.items[instruction].place;
    return own ? own : names->unit->symbols.items[function->symbol].place;
}

uint32_t datalog_name_instruction(struct datalog_names *names, const struct ir_function *function,
                                  uint32_t instruction)
{
    uint32_t **all = &names->of_function[function->symbol].instructions;
    if (*all)
        return (*all)[instruction];
    *all = ARENA_ARRAY(&names->arena, uint32_t, function->instructions.count);
    for (uint32_t i = 0; i < function->instructions.count; i++)
        (*all)[i] = record(names, spell(names, "%s#%u", name_of(names, function), i),
                           (struct datalog_entity){.function = function,
                                                   .instruction = i,
                                                   .place = place_of(names, function, i)});
    return (*all)[instruction];
}

static uint32_t name_value(struct datalog_names *names, const struct ir_function *function,
                           uint32_t value)
{
    uint32_t **all = &names->of_function[function->symbol].values;
    if (*all)
        return (*all)[value];
    *all = ARENA_ARRAY(&names->arena, uint32_t, function->values.count);
    for (uint32_t i = 0; i < function->values.count; i++) {
        const struct ir_value *each = &function->values.items[i];
        uint32_t symbol =
            spell(names, "%s::%s.%u", name_of(names, function), each->name ? each->name : "", i);
        (*all)[i] = record(
            names, symbol,
            (struct datalog_entity){
                function, IR_NONE, {IR_VALUE, i, 0}, place_of(names, function, each->definition)});
    }
    return (*all)[value];
}

uint32_t datalog_name_object(struct datalog_names *names, const struct ir_function *function,
                             struct ir_operand address)
{
    if (address.kind == IR_SYMBOL)
        return datalog_name_symbol(names, address.index);
    uint32_t **all = &names->of_function[function->symbol].locals;
    if (*all)
        return (*all)[address.index];
    *all = ARENA_ARRAY(&names->arena, uint32_t, function->locals.count);
    for (uint32_t i = 0; i < function->locals.count; i++) {
        const struct ir_local *local = &function->locals.items[i];
        uint32_t wanted = spell(names, "%s::%s", name_of(names, function),
                                local->name ? local->name : "<temporary>");
        (*all)[i] = record_new(names, wanted, function, local->place);
    }
    return (*all)[address.index];
}

uint32_t datalog_name_operand(struct datalog_names *names, const struct ir_function *function,
                              struct ir_operand operand)
{
    switch (operand.kind) {
    case IR_VALUE:
        return name_value(names, function, operand.index);
    case IR_NUMBER:
        return spell(names, "%" PRId64, operand.number);
    case IR_NULL:
        return datalog_name_text(names, "NULL");
    case IR_UNKNOWN:
        return datalog_name_text(names, "?");
    default: {
        const char *object = spelling_of(names, datalog_name_object(names, function, operand));
        uint32_t symbol = operand.number ? spell(names, "&%s%+" PRId64, object, operand.number)
                                         : spell(names, "&%s", object);
        return record(names, symbol,
                      (struct datalog_entity){operand.kind == IR_LOCAL ? function : NULL, IR_NONE,
                                              operand, 0});
    }
    }
}

uint32_t datalog_name_heap(struct datalog_names *names, const struct ir_function *function,
                           uint32_t index)
{
    const struct ir_unit *unit = names->unit;
    if (!function)
        return spell(names, "%s@<pointer>", spelling_of(names, names->of_symbol[index]));
    uint32_t **all = &names->of_function[function->symbol].allocations;
    if (*all)
        return (*all)[index];
    *all = ARENA_ARRAY(&names->arena, uint32_t, function->instructions.count);
    for (uint32_t i = 0; i < function->instructions.count; i++) {
        const struct ir_instruction *call = &function->instructions.items[i];
        if (call->opcode != IR_CALL)
            continue;
        uint32_t callee = ir_callee(call);
        uint32_t wanted = spell(names, "%s@%s:%u",
                                callee == IR_NONE ? "<pointer>" : unit->symbols.items[callee].name,
                                name_of(names, function), unit->positions.items[call->place].line);
        (*all)[i] = record_new(names, wanted, function, call->place);
    }
    return (*all)[index];
}

const struct datalog_entity *datalog_named_entity(const struct datalog_names *names,
                                                  uint32_t symbol)
{
    uint32_t entity = map_get(&names->entity_of, symbol);
    return entity == MAP_MISSING ? NULL : &names->entities.items[entity];
}
