/* GIMPLE assignments: arithmetic, loads, stores, copies of aggregates and ends of scopes. */
#include "gcc/lowering.h"

namespace phial
{

ir_opcode comparison_of(tree_code code, tree operand)
{
    if (type_of(TREE_TYPE(operand)).kind == IR_OTHER)
        return IR_OPAQUE;
    switch (code) {
    case EQ_EXPR:
        return IR_EQUAL;
    case NE_EXPR:
        return IR_NOT_EQUAL;
    case LT_EXPR:
        return IR_LESS;
    case LE_EXPR:
        return IR_LESS_EQUAL;
    case GT_EXPR:
        return IR_GREATER;
    case GE_EXPR:
        return IR_GREATER_EQUAL;
    default:
        return IR_OPAQUE;
    }
}

static ir_opcode arithmetic_of(tree_code code)
{
    static const struct {
        tree_code code;
        ir_opcode opcode;
    } operations[] = {
        {PLUS_EXPR, IR_ADD},          {MULT_EXPR, IR_MULTIPLY},
        {BIT_AND_EXPR, IR_AND},       {MINUS_EXPR, IR_SUBTRACT},
        {BIT_IOR_EXPR, IR_OR},        {BIT_XOR_EXPR, IR_XOR},
        {LSHIFT_EXPR, IR_SHIFT_LEFT}, {RSHIFT_EXPR, IR_SHIFT_RIGHT},
        {TRUNC_DIV_EXPR, IR_DIVIDE},  {TRUNC_MOD_EXPR, IR_REMAINDER},
        {EXACT_DIV_EXPR, IR_DIVIDE},  {POINTER_DIFF_EXPR, IR_DIFFERENCE},
        {MIN_EXPR, IR_MINIMUM},       {MAX_EXPR, IR_MAXIMUM},
        {NEGATE_EXPR, IR_NEGATE},     {BIT_NOT_EXPR, IR_NOT},
    };
    for (const auto &operation : operations)
        if (operation.code == code)
            return operation.opcode;
    return IR_OPAQUE;
}

ir_instruction *emit_conversion(function_lowering *lowering, tree value, tree to_type)
{
    ir_type from = type_of(TREE_TYPE(value)), to = type_of(to_type);
    ir_opcode opcode = IR_CONVERT;
    if (from.kind == IR_OTHER || to.kind == IR_OTHER)
        opcode = IR_OPAQUE;
    else if (from.kind == to.kind && from.bits == to.bits && from.is_signed == to.is_signed)
        opcode = IR_COPY;
    ir_instruction *conversion = emit_unary(lowering, opcode, operand_of(lowering, value));
    conversion->type = from;
    return conversion;
}

static ir_instruction *emit_operation(function_lowering *lowering, gassign *statement)
{
    tree_code code = gimple_assign_rhs_code(statement);
    tree first = gimple_assign_rhs1(statement), type = TREE_TYPE(gimple_assign_lhs(statement));
    if (CONVERT_EXPR_CODE_P(code))
        return emit_conversion(lowering, first, type);
    if (code == POINTER_PLUS_EXPR) {
        ir_operand pointer = operand_of(lowering, first);
        return emit_binary(lowering, IR_OFFSET, pointer,
                           offset_of(lowering, gimple_assign_rhs2(statement)));
    }
    bool compares = TREE_CODE_CLASS(code) == tcc_comparison;
    ir_opcode opcode = compares ? comparison_of(code, first) : arithmetic_of(code);
    if (type_of(type).kind == IR_OTHER)
        opcode = IR_OPAQUE;
    ir_operand operands[3] = {};
    uint32_t count = gimple_num_ops(statement) - 1;
    for (uint32_t i = 0; i < count; i++)
        operands[i] = operand_of(lowering, gimple_op(statement, i + 1));
    if (opcode == IR_NOT && TREE_CODE(type) == BOOLEAN_TYPE && TYPE_PRECISION(type) == 1) {
        opcode = IR_EQUAL;
        operands[count++] = number(0);
    }
    ir_instruction *instruction = emit(lowering, opcode, count);
    memcpy(instruction->operands, operands, count * sizeof *operands);
    instruction->type = type_of(TREE_TYPE(first));
    if (compares && opcode != IR_OPAQUE && is_in_macro_body(gimple_location(statement)))
        instruction->flags |= IR_FROM_MACRO;
    return instruction;
}

static ir_instruction *emit_vector(function_lowering *lowering, tree constructor)
{
    auto_vec<ir_operand, 16> elements;
    for (unsigned i = 0; i < CONSTRUCTOR_NELTS(constructor); i++)
        elements.safe_push(operand_of(lowering, CONSTRUCTOR_ELT(constructor, i)->value));
    return emit_list(lowering, IR_OPAQUE, elements);
}

/* The variable behind a null that the front end put in the place of `return &local`. */
static ir_operand restore_returned(function_lowering *lowering, gassign *statement)
{
    const source_facts *facts = lowering->shared->source;
    uint32_t index = map_get(&facts->returns, get_pure_location(gimple_location(statement)));
    if (index == MAP_MISSING)
        return operand(IR_NULL);
    const returned_local *local = &facts->returned.items[index];
    uint32_t *known = map_at(&lowering->locals, local->declaration);
    if (*known == MAP_MISSING)
        *known = local_new(lowering, local->name, local->size,
                           place_of(lowering->shared, local->location))
                     .index;
    return operand(IR_LOCAL, *known);
}

static ir_instruction *emit_single(function_lowering *lowering, gassign *statement)
{
    tree source = gimple_assign_rhs1(statement);
    if (TREE_CODE(source) == CONSTRUCTOR)
        return emit_vector(lowering, source);
    if (TREE_CODE(source) == ADDR_EXPR) {
        address target = address_of(lowering, TREE_OPERAND(source, 0));
        if (target.base.kind == IR_VALUE && (target.offset || target.field))
            return emit_offset(lowering, target);
        return emit_unary(lowering, IR_COPY, pointer_to(lowering, target));
    }
    if (handled_component_p(source) && is_gimple_val(TREE_OPERAND(source, 0)) &&
        !DECL_P(TREE_OPERAND(source, 0))) {
        tree whole = TREE_OPERAND(source, 0);
        return TREE_CODE(source) == VIEW_CONVERT_EXPR
                   ? emit_conversion(lowering, whole, TREE_TYPE(source))
                   : emit_unary(lowering, IR_OPAQUE, operand_of(lowering, whole));
    }
    if (DECL_P(source) || REFERENCE_CLASS_P(source))
        return emit_load(lowering, source);
    ir_operand value = operand_of(lowering, source);
    return emit_unary(lowering, IR_COPY,
                      value.kind == IR_NULL ? restore_returned(lowering, statement) : value);
}

static void emit_zero_memory(function_lowering *lowering, ir_operand target, int64_t size)
{
    if (size)
        emit_unary(lowering, IR_ZERO_MEMORY, target)->size = size;
}

static void copy_aggregate(function_lowering *lowering, tree target, tree source)
{
    int64_t size = size_of(TREE_TYPE(target));
    ir_operand to = pointer_to(lowering, address_of(lowering, target));
    if (TREE_CODE(source) == CONSTRUCTOR) {
        emit_zero_memory(lowering, to, size);
        return;
    }
    if (TREE_CODE(source) == STRING_CST && TREE_STRING_LENGTH(source) < size) {
        emit_zero_memory(lowering, to, size);
        size = TREE_STRING_LENGTH(source);
    }
    emit_copy_memory(lowering, to, pointer_to(lowering, address_of(lowering, source)), size);
}

/* Whether `name` only carries a small memcpy, which GCC folds to a load and a store, from the one
 * to the other. As a number it would lose the pointers among its bytes. */
static bool carries_bytes(tree name)
{
    if (TREE_CODE(name) != SSA_NAME || !gimple_assign_load_p(SSA_NAME_DEF_STMT(name)))
        return false;
    gimple *load = SSA_NAME_DEF_STMT(name);
    tree source = gimple_assign_rhs1(load);
    if (TREE_CODE(source) != MEM_REF || POINTER_TYPE_P(TREE_TYPE(name)) ||
        !TYPE_REF_CAN_ALIAS_ALL(TREE_TYPE(TREE_OPERAND(source, 1))) || !is_used_once(name))
        return false;
    gimple_stmt_iterator next = gsi_for_stmt(load);
    gsi_next_nondebug(&next);
    gimple *store = gsi_stmt(next);
    return store && gimple_assign_single_p(store) && gimple_assign_rhs1(store) == name &&
           TREE_CODE(gimple_assign_lhs(store)) == MEM_REF;
}

static bool is_unused_temporary(gassign *statement, tree target)
{
    return has_zero_uses(target) && !source_name(SSA_NAME_VAR(target)) && !gimple_vuse(statement);
}

void lower_assignment(function_lowering *lowering, gassign *statement)
{
    tree target = gimple_assign_lhs(statement), source = gimple_assign_rhs1(statement);
    if (gimple_clobber_p(statement)) {
        if (VAR_P(target) && !is_global_var(target) && clobber_ends_life(source))
            emit_unary(lowering, IR_END_SCOPE, local_of(lowering, target));
    } else if (TREE_CODE(target) == SSA_NAME) {
        if (is_unused_temporary(statement, target) || carries_bytes(target))
            return;
        ir_instruction *instruction = gimple_assign_single_p(statement)
                                          ? emit_single(lowering, statement)
                                          : emit_operation(lowering, statement);
        define(lowering, instruction, value_of(lowering, target));
    } else if (is_aggregate(TREE_TYPE(target))) {
        copy_aggregate(lowering, target, source);
    } else if (carries_bytes(source)) {
        copy_aggregate(lowering, target, gimple_assign_rhs1(SSA_NAME_DEF_STMT(source)));
    } else if (!gimple_assign_single_p(statement) || TREE_CODE(source) == CONSTRUCTOR) {
        ir_instruction *instruction = gimple_assign_single_p(statement)
                                          ? emit_vector(lowering, source)
                                          : emit_operation(lowering, statement);
        emit_store(lowering, target, result_new(lowering, instruction, type_of(TREE_TYPE(target))));
    } else {
        emit_store(lowering, target, operand_of(lowering, source));
    }
}

} // namespace phial
