#include "shape/contracts.h"

#include <string.h>

/* The operands of `__phial_shape`, then those of each field. */
enum {
    SHAPE_ASSERTS = 1,
    SHAPE_NAME,
    SHAPE_TEXT,
    SHAPE_FIRST,
    SHAPE_SECOND,
    SHAPE_SIZE,
    SHAPE_FIELDS,
};

enum {
    FIELD_NAME,
    FIELD_OFFSET,
    FIELD_SIZE,
    FIELD_CLASS,
    FIELD_IS_SIGNED,
    FIELD_IS_LINK,
    FIELD_OPERANDS,
};

/* From __builtin_classify_type. */
enum {
    CLASS_INTEGER = 1,
    CLASS_BOOLEAN = 4,
    CLASS_POINTER = 5,
};

static const char *callee_name(const struct ir_unit *unit, const struct ir_instruction *call)
{
    return call->opcode == IR_CALL && ir_callee(call) != IR_NONE
               ? unit->symbols.items[ir_callee(call)].name
               : "";
}

bool contract_is_marker(const struct ir_unit *unit, const struct ir_instruction *instruction)
{
    const char *name = callee_name(unit, instruction);
    return !strcmp(name, "__phial_shape") || !strcmp(name, "__phial_shape_that");
}

/* Whether the operands are, by letter, numbers, strings or anything. */
static bool has_form(const struct ir_unit *unit, const struct ir_operand *operands,
                     const char *form)
{
    for (; *form; form++, operands++) {
        bool is_string =
            operands->kind == IR_SYMBOL && unit->symbols.items[operands->index].kind == IR_STRING;
        if ((*form == 'n' && operands->kind != IR_NUMBER) || (*form == 's' && !is_string))
            return false;
    }
    return true;
}

static const char *string_of(const struct ir_unit *unit, struct ir_operand operand)
{
    return unit->symbols.items[operand.index].name;
}

static bool read_field(const struct ir_unit *unit, const struct ir_operand *operands,
                       enum parameter_kind kind, struct field *field, struct text *error)
{
    *field = (struct field){.name = string_of(unit, operands[FIELD_NAME]),
                            .kind = kind,
                            .offset = operands[FIELD_OFFSET].number,
                            .size = operands[FIELD_SIZE].number,
                            .is_signed = operands[FIELD_IS_SIGNED].number};
    int64_t type_class = operands[FIELD_CLASS].number;
    if (kind == PARAMETER_LINK && type_class != CLASS_POINTER)
        text_format(error, "the field '%s' is not a pointer", field->name);
    else if (kind == PARAMETER_LINK && !operands[FIELD_IS_LINK].number)
        text_format(error, "the field '%s' is not a pointer to the structure that holds it",
                    field->name);
    else if (kind != PARAMETER_LINK && (type_class < CLASS_INTEGER || type_class > CLASS_BOOLEAN))
        text_format(error, "the field '%s' is not an integer", field->name);
    return !error->length;
}

static bool read_fields(const struct ir_unit *unit, const struct ir_operand *operands,
                        uint32_t count, struct contract *contract, struct text *error)
{
    const struct library_group *group = contract->shape->group;
    if (count != group->parameter_count) {
        text_format(error, "'%s' takes %u field%s, not %u", contract->shape->name,
                    group->parameter_count, group->parameter_count == 1 ? "" : "s", count);
        return false;
    }
    for (uint32_t i = 0; i < count && !error->length; i++, operands += FIELD_OPERANDS) {
        struct field *field = &contract->fields[i];
        if (!has_form(unit, operands, "snnnnn"))
            text_add(error, "its fields must be written with PHIAL_FIELD");
        else if (read_field(unit, operands, group->parameters[i].kind, field, error))
            for (uint32_t j = 0; j < i && !error->length; j++)
                if (contract->fields[j].offset == field->offset)
                    text_format(error, "the field '%s' is named twice", field->name);
    }
    return !error->length;
}

static void suggest(const struct library *library, const char *name, struct text *error)
{
    string_vector known = {0};
    VECTOR_EACH (contract, &library->contracts)
        VECTOR_PUSH(NULL, &known, contract->name);
    text_format(error, "no relation file defines '%s'; did you mean '%s'?", name,
                string_nearest(name, known.items, known.count));
    VECTOR_FREE(&known);
}

bool contract_read(const struct ir_unit *unit, const struct library *library,
                   const struct ir_instruction *marker, struct contract *contract,
                   struct text *error)
{
    const struct ir_operand *operands = marker->operands;
    uint32_t count = marker->operand_count;
    if (count == 4 && has_form(unit, operands, ".ns.")) {
        *contract =
            (struct contract){CONTRACT_CONDITION, operands[1].number, string_of(unit, operands[2]),
                              .operands = {operands[3], {.kind = IR_NULL}}};
        return true;
    }
    if (count < SHAPE_FIELDS || (count - SHAPE_FIELDS) % FIELD_OPERANDS ||
        !has_form(unit, operands, ".nss..n")) {
        text_add(error,
                 "it must be written with this release's phial.h, about a type of fixed size");
        return false;
    }
    const char *name = string_of(unit, operands[SHAPE_NAME]);
    *contract = (struct contract){.is_assertion = operands[SHAPE_ASSERTS].number,
                                  .text = string_of(unit, operands[SHAPE_TEXT]),
                                  .operands = {operands[SHAPE_FIRST], operands[SHAPE_SECOND]},
                                  .size = operands[SHAPE_SIZE].number,
                                  .shape = library_contract(library, name)};
    if (contract->shape)
        return read_fields(unit, operands + SHAPE_FIELDS, (count - SHAPE_FIELDS) / FIELD_OPERANDS,
                           contract, error);
    if (!strcmp(name, "cell"))
        contract->kind = CONTRACT_CELL;
    else if (!strcmp(name, "object"))
        contract->kind = CONTRACT_OBJECT;
    else
        suggest(library, name, error);
    return !error->length;
}
