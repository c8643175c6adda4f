#include "ir/conditions.h"

#include "ir/names.h"

#include <string.h>

enum {
    DEEPEST_EXPRESSION = 3
};

struct speller {
    struct arena *arena;
    const struct ir_unit *unit;
    const struct ir_function *function;
};

const char *ir_operator_sign(enum ir_opcode opcode)
{
    static const char *const signs[IR_OPCODE_COUNT] = {
        [IR_ADD] = "+",         [IR_SUBTRACT] = "-",
        [IR_MULTIPLY] = "*",    [IR_DIVIDE] = "/",
        [IR_REMAINDER] = "%",   [IR_AND] = "&",
        [IR_OR] = "|",          [IR_XOR] = "^",
        [IR_SHIFT_LEFT] = "<<", [IR_SHIFT_RIGHT] = ">>",
        [IR_EQUAL] = "==",      [IR_NOT_EQUAL] = "!=",
        [IR_LESS] = "<",        [IR_LESS_EQUAL] = "<=",
        [IR_GREATER] = ">",     [IR_GREATER_EQUAL] = ">=",
        [IR_DIFFERENCE] = "-"};
    return signs[opcode];
}

/* What computes a temporary, copies and conversions aside; NULL for a variable or a constant. */
static const struct ir_instruction *computation(const struct speller *speller,
                                                struct ir_operand *operand)
{
    while (operand->kind == IR_VALUE) {
        const struct ir_value *value = &speller->function->values.items[operand->index];
        if (value->name || value->definition == IR_NONE)
            break;
        const struct ir_instruction *step =
            &speller->function->instructions.items[value->definition];
        if (step->opcode != IR_COPY && step->opcode != IR_CONVERT)
            return step;
        *operand = step->operands[0];
    }
    return NULL;
}

static const char *spell(const struct speller *speller, struct ir_operand operand, int depth);

static const char *spell_binary(const struct speller *speller, enum ir_opcode opcode,
                                const struct ir_operand *operands, int depth)
{
    const char *a = spell(speller, operands[0], depth + 1),
               *b = spell(speller, operands[1], depth + 1);
    if (opcode == IR_ADD && b && b[0] == '-') {
        opcode = IR_SUBTRACT;
        b++;
    }
    return a && b ? string_format(speller->arena, depth ? "(%s %s %s)" : "%s %s %s", a,
                                  ir_operator_sign(opcode), b)
                  : NULL;
}

static const char *spell(const struct speller *speller, struct ir_operand operand, int depth)
{
    const struct ir_instruction *step = computation(speller, &operand);
    if (step && ir_operator_sign(step->opcode))
        return depth < DEEPEST_EXPRESSION
                   ? spell_binary(speller, step->opcode, step->operands, depth)
                   : NULL;
    const char *name = ir_operand_name(speller->arena, speller->unit, speller->function, operand);
    return name && strcmp(name, "*__errno_location()") == 0 ? "errno" : name;
}

const char *ir_expression_text(struct arena *arena, const struct ir_unit *unit,
                               const struct ir_function *function, struct ir_operand operand)
{
    return spell(&(struct speller){arena, unit, function}, operand, 0);
}

struct ir_condition ir_condition_of(struct arena *arena, const struct ir_unit *unit,
                                    const struct ir_function *function,
                                    const struct ir_instruction *branch)
{
    struct speller speller = {arena, unit, function};
    struct ir_operand tested = branch->operands[0];
    const struct ir_instruction *step = computation(&speller, &tested);
    /* `(a < b) != 0` is the compiler's way to write `a < b`. */
    if (step && step->opcode >= IR_EQUAL && step->opcode <= IR_GREATER_EQUAL &&
        branch->comparison < IR_LESS && branch->operands[1].kind == IR_NUMBER &&
        !branch->operands[1].number)
        return (struct ir_condition){spell(&speller, tested, 0), branch->comparison == IR_EQUAL};
    return (struct ir_condition){spell_binary(&speller, branch->comparison, branch->operands, 0),
                                 false};
}
