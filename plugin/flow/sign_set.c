#include "flow/sign_set.h"

enum {
    N = SIGN_NEGATIVE,
    Z = SIGN_ZERO,
    P = SIGN_POSITIVE,
    ANY = SIGN_ANY,
};

/* Rows are the left operand's sign and columns the right one's, in the order -, 0, +. */
static const sign_set signed_results[][3][3] = {
    [IR_COPY] = {{N, N, N}, {Z, Z, Z}, {P, P, P}},
    [IR_NEGATE] = {{P, P, P}, {Z, Z, Z}, {N, N, N}},
    [IR_NOT] = {{Z | P, Z | P, Z | P}, {N, N, N}, {N, N, N}},
    [IR_ADD] = {{N, N, ANY}, {N, Z, P}, {ANY, P, P}},
    [IR_SUBTRACT] = {{ANY, N, N}, {P, Z, N}, {P, P, ANY}},
    [IR_MULTIPLY] = {{P, Z, N}, {Z, Z, Z}, {N, Z, P}},
    [IR_DIVIDE] = {{Z | P, ANY, N | Z}, {Z, ANY, Z}, {N | Z, ANY, Z | P}},
    [IR_REMAINDER] = {{N | Z, ANY, N | Z}, {Z, ANY, Z}, {Z | P, ANY, Z | P}},
    [IR_AND] = {{N, Z, Z | P}, {Z, Z, Z}, {Z | P, Z, Z | P}},
    [IR_OR] = {{N, N, N}, {N, Z, P}, {N, P, P}},
    [IR_XOR] = {{Z | P, N, N}, {N, Z, P}, {N, P, Z | P}},
    [IR_SHIFT_LEFT] = {{ANY, N, ANY}, {Z, Z, Z}, {ANY, P, ANY}},
    [IR_SHIFT_RIGHT] = {{ANY, N, N}, {Z, Z, Z}, {ANY, P, Z | P}},
    [IR_MINIMUM] = {{N, N, N}, {N, Z, Z}, {N, Z, P}},
    [IR_MAXIMUM] = {{N, Z, P}, {Z, Z, P}, {P, P, P}},
    [IR_EQUAL] = {{Z | P, Z, Z}, {Z, P, Z}, {Z, Z, Z | P}},
    [IR_NOT_EQUAL] = {{Z | P, P, P}, {P, Z, P}, {P, P, Z | P}},
    [IR_LESS] = {{Z | P, P, P}, {Z, Z, P}, {Z, Z, Z | P}},
    [IR_LESS_EQUAL] = {{Z | P, P, P}, {Z, P, P}, {Z, Z, Z | P}},
    [IR_GREATER] = {{Z | P, Z, Z}, {P, Z, Z}, {P, P, Z | P}},
    [IR_GREATER_EQUAL] = {{Z | P, Z, Z}, {P, P, Z}, {P, P, Z | P}},
};

sign_set signs_of_type(struct ir_type type)
{
    return type.kind == IR_INTEGER && !type.is_signed ? Z | P : ANY;
}

sign_set signs_of_number(int64_t number, struct ir_type type)
{
    return !number ? Z : number < 0 && type.is_signed ? N : P;
}

static sign_set convert(sign_set sign, struct ir_type from, struct ir_type to)
{
    if (sign == Z)
        return Z;
    if (to.bits < from.bits)
        return ANY;
    if (!to.is_signed)
        return P;
    return from.is_signed || to.bits > from.bits ? sign : N | P;
}

static sign_set apply_to_one(enum ir_opcode opcode, struct ir_type type, struct ir_type result,
                             int row, int column)
{
    if (opcode == IR_CONVERT)
        return convert((sign_set)(1 << row), type, result);
    sign_set signs = signed_results[opcode][row][column];
    if (opcode >= IR_EQUAL) /* true is -1 in a signed type of one bit */
        return result.is_signed && result.bits == 1 && signs & P ? (signs & Z) | N : signs;
    if (result.is_signed)
        return signs;
    bool may_wrap_to_zero = opcode == IR_NOT ? 1 << row == P
                                             : (opcode == IR_ADD || opcode == IR_MULTIPLY) &&
                                                   1 << row == P && 1 << column == P;
    return (signs & (Z | P)) | (signs & N ? P : 0) | (may_wrap_to_zero ? Z : 0);
}

sign_set signs_apply(enum ir_opcode opcode, struct ir_type type, struct ir_type result, sign_set a,
                     sign_set b)
{
    sign_set signs = 0;
    if (type.kind != IR_INTEGER || result.kind != IR_INTEGER)
        return a && b ? signs_of_type(result) : 0;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            if (a >> row & b >> column & 1)
                signs |= apply_to_one(opcode, type, result, row, column);
    return signs & signs_of_type(result);
}

sign_set signs_satisfying(sign_set a, enum ir_opcode comparison, int64_t number,
                          struct ir_type type)
{
    static const int64_t lowest[] = {INT64_MIN, 0, 1}, highest[] = {-1, 0, INT64_MAX};
    sign_set kept = 0;
    if (number < 0 && !type.is_signed) /* beyond INT64_MAX, so inside the positive ones */
        number = INT64_MAX / 2;
    for (int i = 0; i < 3; i++) {
        bool below = lowest[i] < number, equal = lowest[i] <= number && number <= highest[i];
        bool above = highest[i] > number || (i == 2 && !type.is_signed);
        bool holds[] = {equal, below || above, below, below || equal, above, above || equal};
        kept |= holds[comparison - IR_EQUAL] << i;
    }
    return a & kept;
}

const char *signs_name(sign_set signs)
{
    static const char *const names[] = {"{}",  "{-}",   "{0}",   "{-,0}",
                                        "{+}", "{-,+}", "{0,+}", "{-,0,+}"};
    return names[signs];
}
