#include "ir/syntax.h"

const char *const ir_opcode_words[IR_OPCODE_COUNT] = {
    [IR_PHI] = "phi",
    [IR_UNDEFINED] = "undefined",
    [IR_OPAQUE] = "opaque",
    [IR_COPY] = "copy",
    [IR_CONVERT] = "convert",
    [IR_NEGATE] = "neg",
    [IR_NOT] = "not",
    [IR_ADD] = "add",
    [IR_SUBTRACT] = "sub",
    [IR_MULTIPLY] = "mul",
    [IR_DIVIDE] = "div",
    [IR_REMAINDER] = "rem",
    [IR_AND] = "and",
    [IR_OR] = "or",
    [IR_XOR] = "xor",
    [IR_SHIFT_LEFT] = "shl",
    [IR_SHIFT_RIGHT] = "shr",
    [IR_MINIMUM] = "min",
    [IR_MAXIMUM] = "max",
    [IR_EQUAL] = "eq",
    [IR_NOT_EQUAL] = "ne",
    [IR_LESS] = "lt",
    [IR_LESS_EQUAL] = "le",
    [IR_GREATER] = "gt",
    [IR_GREATER_EQUAL] = "ge",
    [IR_OFFSET] = "offset",
    [IR_DIFFERENCE] = "difference",
    [IR_LOAD] = "load",
    [IR_STORE] = "store",
    [IR_COPY_MEMORY] = "copy_memory",
    [IR_ZERO_MEMORY] = "zero_memory",
    [IR_END_SCOPE] = "end_scope",
    [IR_CALL] = "call",
    [IR_JUMP] = "jump",
    [IR_BRANCH] = "branch",
    [IR_SWITCH] = "switch",
    [IR_RETURN] = "return",
    [IR_UNREACHABLE] = "unreachable",
};

const char *const ir_kind_words[] = {"function", "variable", "string"};
const char *const ir_linkage_words[] = {"static", "external", "weak", "inline", "common"};

const char *const ir_instruction_flag_words[] = {
    "volatile", "bit_field", "macro", "implicit_default", "aggregate",
};

const char *const ir_symbol_flag_words[] = {
    "defined", "read_only", "used_unseen",     "thread_local",  "partly_known", "noreturn", "pure",
    "const",   "malloc",    "returns_nonnull", "returns_twice", "intrinsic",    "system",
};

struct ir_type ir_implied_type(const struct ir_unit *unit, const struct ir_function *function,
                               const struct ir_instruction *instruction)
{
    enum ir_opcode opcode = instruction->opcode;
    if (opcode == IR_STORE || opcode == IR_BRANCH || opcode == IR_CONVERT ||
        (opcode >= IR_EQUAL && opcode <= IR_GREATER_EQUAL))
        return ir_plain_pointer(unit);
    if (instruction->result != IR_NONE)
        return function->values.items[instruction->result].type;
    return opcode == IR_RETURN ? function->result_type : (struct ir_type){0};
}

int64_t ir_implied_size(const struct ir_instruction *instruction)
{
    bool is_access = instruction->opcode == IR_LOAD || instruction->opcode == IR_STORE;
    return is_access ? (instruction->type.bits + 7) / 8 : 0;
}
