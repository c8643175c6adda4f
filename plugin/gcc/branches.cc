/* Conditions and switches.
 *
 * When it optimises, GCC turns `if (a && b)` into one branch on `a & b`. Such conditions are split
 * into branches again here, so that every -O level gives the analyses the same decisions. */
#include "gcc/draft.h"

namespace phial
{

enum {
    DEEPEST_CONDITION = 16
};

static bool is_truth_value(tree value)
{
    return INTEGRAL_TYPE_P(TREE_TYPE(value)) && TYPE_PRECISION(TREE_TYPE(value)) == 1 &&
           TYPE_UNSIGNED(TREE_TYPE(value));
}

/* The operand whose truth `statement` passes on, or NULL_TREE. */
static tree passed_truth(gimple *statement)
{
    if (!is_gimple_assign(statement))
        return hinted_value(statement);
    tree from = gimple_assign_rhs1(statement), to = gimple_assign_lhs(statement);
    bool widens = CONVERT_EXPR_CODE_P(gimple_assign_rhs_code(statement)) &&
                  INTEGRAL_TYPE_P(TREE_TYPE(to)) && is_truth_value(from);
    return widens ? from : NULL_TREE;
}

/* The definition of `value`, if a branch on it can be made on its operands instead. */
static gimple *splittable(basic_block block, tree value, int depth)
{
    if (depth >= DEEPEST_CONDITION || !is_used_once(value))
        return nullptr;
    gimple *definition = SSA_NAME_DEF_STMT(value);
    if (gimple_bb(definition) != block)
        return nullptr;
    if (passed_truth(definition))
        return definition;
    if (!is_gimple_assign(definition) || !is_truth_value(value))
        return nullptr;
    tree_code code = gimple_assign_rhs_code(definition);
    bool is_logic = code == BIT_AND_EXPR || code == BIT_IOR_EXPR || code == BIT_NOT_EXPR;
    return is_logic || TREE_CODE_CLASS(code) == tcc_comparison ? definition : nullptr;
}

static bool tests_truth(tree_code code, tree right)
{
    return (code == NE_EXPR || code == EQ_EXPR) && integer_zerop(right);
}

/* Lists the statements that emit_test will take apart, which are then not lowered themselves. */
static void absorb(function_draft *draft, basic_block block, tree value, int depth)
{
    gimple *definition = splittable(block, value, depth);
    if (!definition)
        return;
    VECTOR_PUSH(&draft->scratch, &draft->absorbed, definition);
    if (tree passed = passed_truth(definition)) {
        absorb(draft, block, passed, depth + 1);
        return;
    }
    tree_code code = gimple_assign_rhs_code(definition);
    if (TREE_CODE_CLASS(code) != tcc_comparison ||
        tests_truth(code, gimple_assign_rhs2(definition)))
        absorb(draft, block, gimple_assign_rhs1(definition), depth + 1);
    if (code == BIT_AND_EXPR || code == BIT_IOR_EXPR)
        absorb(draft, block, gimple_assign_rhs2(definition), depth + 1);
}

void absorb_condition(function_draft *draft, basic_block block)
{
    draft->absorbed.count = 0;
    if (auto *condition = safe_dyn_cast<gcond *>(last_statement(block)))
        if (tests_truth(gimple_cond_code(condition), gimple_cond_rhs(condition)))
            absorb(draft, block, gimple_cond_lhs(condition), 0);
}

bool is_absorbed(const function_draft *draft, const gimple *statement)
{
    VECTOR_EACH (absorbed, &draft->absorbed)
        if (*absorbed == statement)
            return true;
    return false;
}

static bool is_noted(const struct map *locations, location_t location)
{
    return map_get(locations, get_pure_location(location)) != MAP_MISSING;
}

struct test {
    basic_block block;
    gimple *statement; /* the one that spells it */
    destination yes, no;
    int depth;
};

/* Without `right`, compares with zero. */
static void emit_branch(function_draft *draft, test at, tree_code code, tree left, tree right)
{
    location_t location = gimple_location(at.statement);
    if (ir_place place = place_of(draft->shared, location))
        draft->place = place;
    ir_opcode comparison = comparison_of(code, left);
    ir_type type = type_of(TREE_TYPE(left));
    ir_operand a = operand_of(draft, left), b = right ? operand_of(draft, right) : number(0);
    if (comparison == IR_OPAQUE) {
        type = type_of(boolean_type_node);
        a = result_new(draft, emit_binary(draft, IR_OPAQUE, a, b), type);
        b = number(0);
        comparison = IR_NOT_EQUAL;
    }
    ir_instruction *branch = emit_binary(draft, IR_BRANCH, a, b);
    branch->comparison = comparison;
    branch->type = type;
    if (is_in_macro_body(location) || is_noted(&draft->shared->source->macro_conditions, location))
        branch->flags |= IR_FROM_MACRO;
    add_edge(draft, at.yes);
    add_edge(draft, at.no);
}

static void emit_test(function_draft *draft, test at, tree value);

static void emit_comparison(function_draft *draft, test at, tree_code code, tree left, tree right)
{
    if (!tests_truth(code, right) || !splittable(at.block, left, at.depth)) {
        emit_branch(draft, at, code, left, right);
        return;
    }
    if (code == EQ_EXPR)
        std::swap(at.yes, at.no);
    emit_test(draft, at, left);
}

static void emit_test(function_draft *draft, test at, tree value)
{
    gimple *definition = splittable(at.block, value, at.depth++);
    if (!definition) {
        emit_branch(draft, at, NE_EXPR, value, NULL_TREE);
        return;
    }
    if (tree passed = passed_truth(definition)) {
        emit_test(draft, at, passed);
        return;
    }
    tree_code code = gimple_assign_rhs_code(definition);
    tree left = gimple_assign_rhs1(definition), right = gimple_assign_rhs2(definition);
    if (code == BIT_NOT_EXPR) {
        std::swap(at.yes, at.no);
        emit_test(draft, at, left);
    } else if (code == BIT_AND_EXPR || code == BIT_IOR_EXPR) {
        destination second = {nullptr, draft->blocks_by_label.count};
        VECTOR_PUSH(&draft->scratch, &draft->blocks_by_label, IR_NONE);
        test first = at;
        (code == BIT_AND_EXPR ? first.yes : first.no) = second;
        emit_test(draft, first, left);
        begin_block(draft, second.label);
        emit_test(draft, at, right);
    } else {
        at.statement = gimple_has_location(definition) ? definition : at.statement;
        emit_comparison(draft, at, code, left, right);
    }
}

void lower_condition(function_draft *draft, gcond *condition)
{
    edge yes, no;
    extract_true_false_edges_from_block(gimple_bb(condition), &yes, &no);
    draft->leaving = 0;
    emit_comparison(draft, {gimple_bb(condition), condition, along(yes), along(no), 0},
                    gimple_cond_code(condition), gimple_cond_lhs(condition),
                    gimple_cond_rhs(condition));
}

static bool has_case(gswitch *choice, tree value)
{
    tree label = find_case_label_for_value(
        choice, fold_convert(TREE_TYPE(gimple_switch_index(choice)), value));
    return CASE_LOW(label) != NULL_TREE;
}

static bool names_every_enumerator(gswitch *choice)
{
    tree type = TYPE_MAIN_VARIANT(TREE_TYPE(gimple_switch_index(choice)));
    if (TREE_CODE(type) != ENUMERAL_TYPE)
        return false;
    for (tree item = TYPE_VALUES(type); item; item = TREE_CHAIN(item)) {
        tree value = TREE_VALUE(item);
        if (!has_case(choice, TREE_CODE(value) == CONST_DECL ? DECL_INITIAL(value) : value))
            return false;
    }
    return true;
}

static bool has_written_default(const function_draft *draft, gswitch *choice)
{
    tree label = gimple_switch_default_label(choice);
    return EXPR_HAS_LOCATION(label) &&
           !is_noted(&draft->shared->source->vacant_defaults, EXPR_LOCATION(label));
}

void lower_switch(function_draft *draft, gswitch *choice)
{
    basic_block block = gimple_bb(choice);
    edge fallback = gimple_switch_default_edge(draft->source, choice);
    draft->leaving = 0;
    draft->case_positions[fallback->dest->index] = 0;
    add_edge(draft, along(fallback));
    for (unsigned i = 0, position = 1; i < EDGE_COUNT(block->succs); i++) {
        if (EDGE_SUCC(block, i) == fallback)
            continue;
        draft->case_positions[EDGE_SUCC(block, i)->dest->index] = position++;
        add_edge(draft, along(EDGE_SUCC(block, i)));
    }
    ir_operand index = operand_of(draft, gimple_switch_index(choice));
    unsigned case_count = gimple_switch_num_labels(choice) - 1;
    ir_instruction *instruction = emit(draft, IR_SWITCH, 1 + 3 * case_count);
    instruction->type = type_of(TREE_TYPE(gimple_switch_index(choice)));
    if (!has_written_default(draft, choice) || names_every_enumerator(choice))
        instruction->flags |= IR_IMPLICIT_DEFAULT;
    ir_operand *next = instruction->operands;
    *next++ = index;
    for (unsigned i = 1; i <= case_count; i++) {
        tree label = gimple_switch_label(choice, i);
        *next++ = constant_of(CASE_LOW(label));
        *next++ = constant_of(CASE_HIGH(label) ? CASE_HIGH(label) : CASE_LOW(label));
        *next++ =
            number(draft->case_positions[label_to_block(draft->source, CASE_LABEL(label))->index]);
    }
}

} // namespace phial
