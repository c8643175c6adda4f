/* Calls, built-in and internal functions, and asm. What is not understood becomes a call to an
 * unknown function, so that the pointers which it is given escape. */
#include "gcc/lowering.h"

#include "internal-fn.h"

namespace phial
{

typedef auto_vec<ir_operand, 8> operand_list;

/* END_BUILTINS for any other call. */
static built_in_function builtin_of(const gimple *call)
{
    tree callee = gimple_call_fndecl(call);
    return callee && fndecl_built_in_p(callee, BUILT_IN_NORMAL) ? DECL_FUNCTION_CODE(callee)
                                                                : END_BUILTINS;
}

tree hinted_value(const gimple *statement)
{
    if (!is_gimple_call(statement) || !gimple_call_num_args(statement))
        return NULL_TREE;
    built_in_function builtin = builtin_of(statement);
    bool is_hint = builtin == BUILT_IN_EXPECT || builtin == BUILT_IN_EXPECT_WITH_PROBABILITY ||
                   builtin == BUILT_IN_ASSUME_ALIGNED ||
                   (builtin >= BUILT_IN_SPECULATION_SAFE_VALUE_N &&
                    builtin <= BUILT_IN_SPECULATION_SAFE_VALUE_PTR) ||
                   (gimple_call_internal_p(statement) &&
                    returns_first_argument(gimple_call_internal_fn(statement)));
    tree value = gimple_call_arg(statement, 0);
    return is_hint && !is_aggregate(TREE_TYPE(value)) ? value : NULL_TREE;
}

/* Hands an instruction's result to `target`, which is a value, memory or absent. */
static void deliver(function_lowering *lowering, ir_instruction *instruction, tree target)
{
    if (!target)
        return;
    if (TREE_CODE(target) == SSA_NAME)
        define(lowering, instruction, value_of(lowering, target));
    else
        emit_store(lowering, target, result_new(lowering, instruction, type_of(TREE_TYPE(target))));
}

/* An aggregate goes by address. A body copies it on entry; any other callee is given a copy, so
 * that the original does not escape. */
static ir_operand argument_of(function_lowering *lowering, tree argument, bool callee_copies)
{
    if (!is_aggregate(TREE_TYPE(argument)))
        return operand_of(lowering, argument);
    int64_t size = size_of(TREE_TYPE(argument));
    if (TREE_CODE(argument) == CONSTRUCTOR || !size)
        return local_new(lowering, nullptr, size, lowering->place);
    ir_operand original = pointer_to(lowering, address_of(lowering, argument));
    if (callee_copies && original.kind == IR_LOCAL)
        return original;
    ir_operand copy = local_new(lowering, nullptr, size, lowering->place);
    emit_copy_memory(lowering, copy, original, size);
    return copy;
}

static void emit_call(function_lowering *lowering, gcall *call, ir_operand callee, unsigned count)
{
    tree target = gimple_call_lhs(call), declaration = gimple_call_fndecl(call);
    tree type = gimple_call_fntype(call) ? TREE_TYPE(gimple_call_fntype(call)) : void_type_node;
    if (target)
        type = TREE_TYPE(target);
    bool has_body = declaration && has_lowered_body(declaration);
    operand_list operands;
    operands.safe_push(callee);
    bool is_in_place = has_body && target && VAR_P(target) && !is_global_var(target);
    if (is_aggregate(type))
        operands.safe_push(is_in_place
                               ? local_of(lowering, target)
                               : local_new(lowering, nullptr, size_of(type), lowering->place));
    for (unsigned i = 0; i < count; i++)
        operands.safe_push(argument_of(lowering, gimple_call_arg(call, i), has_body));
    ir_instruction *instruction = emit_list(lowering, IR_CALL, operands);
    if (!is_aggregate(type)) {
        deliver(lowering, instruction, target);
        return;
    }
    instruction->flags |= IR_RETURNS_AGGREGATE;
    if (target && !is_in_place)
        emit_copy_memory(lowering, pointer_to(lowering, address_of(lowering, target)), operands[1],
                         size_of(type));
}

static void emit_builtin_call(function_lowering *lowering, gcall *call, const char *name)
{
    emit_call(lowering, call, operand(IR_SYMBOL, symbol_of_builtin(lowering->shared, name)), 1);
}

/* A result that says nothing about the arguments and keeps none of them. */
static void emit_constant(function_lowering *lowering, gcall *call, ir_operand value)
{
    if (gimple_call_lhs(call))
        deliver(lowering, emit_unary(lowering, IR_COPY, value), gimple_call_lhs(call));
}

static void lower_internal_call(function_lowering *lowering, gcall *call)
{
    internal_fn function = gimple_call_internal_fn(call);
    tree target = gimple_call_lhs(call);
    if (is_placeholder_value(function) || function == IFN_ABNORMAL_DISPATCHER ||
        (!target && strstr(internal_fn_name(function), "SAN_")))
        return;
    if (function == IFN_VA_ARG) {
        emit_builtin_call(lowering, call, "va_arg");
    } else if (!(gimple_call_flags(call) & ECF_CONST) ||
               (target && is_aggregate(TREE_TYPE(target)))) {
        emit_call(lowering, call, operand(IR_UNKNOWN), gimple_call_num_args(call));
    } else if (target) {
        operand_list operands;
        for (unsigned i = 0; i < gimple_call_num_args(call); i++)
            operands.safe_push(argument_of(lowering, gimple_call_arg(call, i), false));
        deliver(lowering, emit_list(lowering, IR_OPAQUE, operands), target);
    }
}

/* False for those that are ordinary calls. */
static bool lower_builtin_call(function_lowering *lowering, gcall *call)
{
    built_in_function builtin = builtin_of(call);
    if (ALLOCA_FUNCTION_CODE_P(builtin) && gimple_call_num_args(call))
        emit_builtin_call(lowering, call, "alloca");
    else if (builtin == BUILT_IN_CONSTANT_P) /* its answer at -O0 */
        emit_constant(lowering, call, number(0));
    else if (is_object_size(builtin) || builtin == BUILT_IN_STACK_SAVE)
        emit_constant(lowering, call, operand(IR_UNKNOWN));
    else
        return !gimple_call_lhs(call) &&
               (builtin == BUILT_IN_STACK_RESTORE || builtin == BUILT_IN_UNREACHABLE ||
                builtin == BUILT_IN_PREFETCH);
    return true;
}

void lower_call(function_lowering *lowering, gcall *call)
{
    if (tree value = hinted_value(call)) {
        if (tree target = gimple_call_lhs(call))
            deliver(lowering, emit_conversion(lowering, value, TREE_TYPE(target)), target);
    } else if (gimple_call_internal_p(call)) {
        lower_internal_call(lowering, call);
    } else if (!lower_builtin_call(lowering, call)) {
        /* A nested function reaches its parent's variables through the chain, unseen. */
        tree chain = gimple_call_chain(call);
        if (chain)
            emit_escape(lowering, operand_of(lowering, chain));
        emit_call(lowering, call, operand_of(lowering, gimple_call_fn(call)),
                  gimple_call_num_args(call));
        if (chain)
            emit_escape(lowering, operand_of(lowering, chain));
    }
}

static bool is_in_memory(tree expression)
{
    return (DECL_P(expression) && !(VAR_P(expression) && DECL_HARD_REGISTER(expression))) ||
           REFERENCE_CLASS_P(expression) || TREE_CODE(expression) == STRING_CST;
}

/* An operand in memory is handed over by address, whichever way it goes. */
void lower_asm(function_lowering *lowering, gasm *statement)
{
    operand_list operands;
    operands.safe_push(operand(IR_UNKNOWN));
    for (unsigned i = 0; i < gimple_asm_ninputs(statement); i++) {
        tree input = TREE_VALUE(gimple_asm_input_op(statement, i));
        operands.safe_push(is_in_memory(input) ? pointer_to(lowering, address_of(lowering, input))
                                               : operand_of(lowering, input));
    }
    auto_vec<tree, 8> results;
    for (unsigned i = 0; i < gimple_asm_noutputs(statement); i++) {
        tree output = TREE_VALUE(gimple_asm_output_op(statement, i));
        if (is_in_memory(output))
            operands.safe_push(pointer_to(lowering, address_of(lowering, output)));
        else if (TREE_CODE(output) == SSA_NAME)
            results.safe_push(output);
    }
    if (results.is_empty())
        emit_list(lowering, IR_CALL, operands);
    for (tree result : results)
        deliver(lowering, emit_list(lowering, IR_CALL, operands), result);
}

} // namespace phial
