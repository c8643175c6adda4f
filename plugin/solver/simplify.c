/* Rewrites an operation into one spelling, so that equal C expressions share an id. */
#include "solver/expression.h"

static const struct ir_type truth_type = {IR_INTEGER, 1, false};

struct operation {
    enum ir_opcode opcode;
    struct ir_type type;
    expression_id a, b;
};

static bool is_number(const struct expression *expression)
{
    return expression->kind == EXPRESSION_NUMBER;
}

static bool is_operation(const struct expression *expression, enum ir_opcode opcode)
{
    return expression->kind == EXPRESSION_OPERATION && expression->opcode == opcode;
}

static bool is_truth(const struct expression *expression)
{
    return range_within(expression->always.range, range_between(0, 1));
}

static bool is_commutative(enum ir_opcode opcode)
{
    return opcode == IR_ADD || opcode == IR_MULTIPLY || (opcode >= IR_AND && opcode <= IR_XOR) ||
           (opcode >= IR_MINIMUM && opcode <= IR_NOT_EQUAL);
}

/* Whether a sum or difference may stand for its exact value inside another of `type`. */
static bool is_transparent(const struct expression *inner, struct ir_type type)
{
    return inner->type.is_signed || (!type.is_signed && type.bits <= inner->type.bits);
}

/* Of the constants that wrap alike, the one nearest to zero. */
static wide smallest_constant(wide number, struct ir_type type)
{
    struct ir_type as_signed = {IR_INTEGER, type.bits, true};
    return type.is_signed ? number : range_wrap_number(number, as_signed);
}

static expression_id keep(struct expressions *expressions, struct operation operation)
{
    return expression_intern(expressions, operation.opcode, operation.type, operation.a,
                             operation.b);
}

static expression_id keep_with(struct expressions *expressions, struct operation operation,
                               wide number)
{
    operation.b = expression_number(expressions, number);
    return keep(expressions, operation);
}

static expression_id convert(struct expressions *expressions, struct ir_type type, expression_id id)
{
    const struct expression *expression = expression_at(expressions, id);
    if (range_within(expression->always.range, range_of_type(type)))
        return id;
    if (is_operation(expression, IR_CONVERT) && type.bits <= expression->type.bits)
        return convert(expressions, type, expression->a);
    return expression_intern(expressions, IR_CONVERT, type, id, 0);
}

static expression_id add_number(struct expressions *expressions, struct ir_type type,
                                expression_id id, wide number)
{
    const struct expression *inner = expression_at(expressions, id);
    if (is_operation(inner, IR_ADD) && is_transparent(inner, type)) {
        const struct expression *addend = expression_at(expressions, inner->b);
        wide sum = smallest_constant(number + addend->number, type);
        if (is_number(addend) && sum >= INT64_MIN && sum <= INT64_MAX)
            return add_number(expressions, type, inner->a, sum);
    }
    number = smallest_constant(number, type);
    return number ? keep_with(expressions, (struct operation){IR_ADD, type, id, 0}, number)
                  : convert(expressions, type, id);
}

static expression_id add(struct expressions *expressions, struct operation sum)
{
    const struct expression *b = expression_at(expressions, sum.b);
    if (is_number(b))
        return add_number(expressions, sum.type, sum.a, b->number);
    /* x + (y - x). The difference is the later of the two, so it comes second. */
    if (is_operation(b, IR_SUBTRACT) && b->b == sum.a && is_transparent(b, sum.type))
        return convert(expressions, sum.type, b->a);
    return keep(expressions, sum);
}

static expression_id subtract(struct expressions *expressions, struct operation difference)
{
    const struct expression *a = expression_at(expressions, difference.a);
    const struct expression *b = expression_at(expressions, difference.b);
    struct ir_type type = difference.type;
    if (is_number(b))
        return add_number(expressions, type, difference.a, -b->number);
    if (is_number(a) && !a->number)
        return expression_operate(expressions, IR_NEGATE, type, difference.b, 0);
    if (is_operation(a, IR_ADD) && is_transparent(a, type) &&
        (a->a == difference.b || a->b == difference.b))
        return convert(expressions, type, a->a == difference.b ? a->b : a->a);
    if (is_operation(b, IR_SUBTRACT) && is_transparent(b, type) && b->a == difference.a)
        return convert(expressions, type, b->b);
    return keep(expressions, difference);
}

static expression_id compare(struct expressions *expressions, struct operation test)
{
    if (test.opcode == IR_GREATER || test.opcode == IR_GREATER_EQUAL)
        test = (struct operation){ir_swapped(test.opcode), test.type, test.b, test.a};
    const struct expression *a = expression_at(expressions, test.a);
    const struct expression *b = expression_at(expressions, test.b);
    if (test.opcode <= IR_NOT_EQUAL && is_truth(a) && is_number(b) && is_truth(b)) {
        if ((test.opcode == IR_EQUAL) == (b->number == 1))
            return test.a;
        if (a->shape == SHAPE_TEST)
            return expression_operate(expressions, ir_negated(a->opcode), truth_type, a->a, a->b);
        return keep_with(expressions, (struct operation){IR_EQUAL, truth_type, test.a, 0}, 0);
    }
    test.type = truth_type;
    return keep(expressions, test);
}

static expression_id mask(struct expressions *expressions, struct operation operation, wide number)
{
    const struct expression *a = expression_at(expressions, operation.a);
    const struct expression *inner = expression_at(expressions, a->b);
    enum ir_opcode opcode = operation.opcode;
    if (is_operation(a, opcode) && is_number(inner) && operation.type.bits <= a->type.bits) {
        wide both = opcode == IR_AND  ? number & inner->number
                    : opcode == IR_OR ? number | inner->number
                                      : number ^ inner->number;
        return expression_operate(expressions, opcode, operation.type, a->a,
                                  expression_number(expressions, both));
    }
    uint64_t changed = opcode == IR_AND  ? ~(uint64_t)number & ~a->always.bits.zeros
                       : opcode == IR_OR ? (uint64_t)number & ~a->always.bits.ones
                                         : (uint64_t)number;
    if (!(changed << (64 - operation.type.bits)))
        return convert(expressions, operation.type, operation.a);
    return keep_with(expressions, operation, number);
}

static expression_id bitwise(struct expressions *expressions, struct operation operation)
{
    const struct expression *a = expression_at(expressions, operation.a);
    const struct expression *b = expression_at(expressions, operation.b);
    if (operation.a == operation.b)
        return operation.opcode == IR_XOR ? expression_number(expressions, 0)
                                          : convert(expressions, operation.type, operation.a);
    if (is_truth(a) && is_truth(b) && range_of_type(operation.type).high >= 1) {
        operation.type = truth_type;
        if (operation.opcode == IR_XOR)
            return expression_operate(expressions, IR_NOT_EQUAL, truth_type, operation.a,
                                      operation.b);
    }
    return is_number(b) ? mask(expressions, operation, range_wrap_number(b->number, operation.type))
                        : keep(expressions, operation);
}

static expression_id invert(struct expressions *expressions, struct operation operation)
{
    const struct expression *a = expression_at(expressions, operation.a);
    struct ir_type type = operation.type;
    if (operation.opcode == IR_NOT && type.bits == 1 && !type.is_signed && is_truth(a))
        return expression_operate(expressions, IR_EQUAL, type, operation.a,
                                  expression_number(expressions, 0));
    if (is_operation(a, operation.opcode) && type.bits <= a->type.bits)
        return convert(expressions, type, a->a);
    return keep(expressions, operation);
}

static bool leaves_unchanged(const struct expressions *expressions, struct operation operation)
{
    const struct expression *b = expression_at(expressions, operation.b);
    switch (operation.opcode) {
    case IR_MULTIPLY:
    case IR_DIVIDE:
        return is_number(b) && b->number == 1;
    case IR_SHIFT_LEFT:
    case IR_SHIFT_RIGHT:
        return is_number(b) && b->number == 0;
    case IR_MINIMUM:
    case IR_MAXIMUM:
        return operation.a == operation.b;
    default:
        return operation.opcode == IR_CONVERT;
    }
}

/* A number comes last, and otherwise the later expression. */
static bool is_ordered(const struct expressions *expressions, expression_id a, expression_id b)
{
    return is_number(expression_at(expressions, b)) ||
           (a <= b && !is_number(expression_at(expressions, a)));
}

expression_id expression_operate(struct expressions *expressions, enum ir_opcode opcode,
                                 struct ir_type type, expression_id a, expression_id b)
{
    type = (struct ir_type){IR_INTEGER, type.bits && type.bits < 64 ? type.bits : 64,
                            type.is_signed && type.kind != IR_POINTER};
    struct operation operation = {opcode, type, a, b};
    if (is_commutative(opcode) && !is_ordered(expressions, a, b))
        operation = (struct operation){opcode, type, b, a};
    if (leaves_unchanged(expressions, operation))
        return convert(expressions, type, operation.a);
    switch (opcode) {
    case IR_NEGATE:
    case IR_NOT:
        return invert(expressions, operation);
    case IR_ADD:
        return add(expressions, operation);
    case IR_SUBTRACT:
        return subtract(expressions, operation);
    case IR_AND:
    case IR_OR:
    case IR_XOR:
        return bitwise(expressions, operation);
    default:
        return expression_is_comparison(opcode) ? compare(expressions, operation)
                                                : keep(expressions, operation);
    }
}
