/* A function's entry, blocks, edges and phis.
 *
 * When it optimises, GCC turns `if (a && b)` into one branch on `a & b`. Such conditions are split
 * into branches again here, so that every -O level gives the analyses the same decisions. */
#include "gcc/lowering.h"

#include "gimple-predict.h"
#include "tree-dfa.h"

namespace phial
{

enum {
    DEEPEST_CONDITION = 16
};

/* Where a branch leads: along one of GCC's edges, or to a block that splitting adds. */
struct destination {
    edge source;
    uint32_t label;
};

struct drafted_edge {
    uint32_t from, position;
    destination to;
};

/* Blocks are known by labels until they are emitted. A basic block's label is its index. */
struct function_draft : function_lowering {
    index_vector blocks_by_label;
    VECTOR_OF(drafted_edge) edges;
    VECTOR_OF(gimple *) absorbed; /* the statements that the block's branch stands for */
    uint32_t *case_positions;     /* by basic block: its successor number in a switch */
    ir_place leaving;             /* of the goto or return that leaves the block in hand */
};

static bool is_dispatcher(basic_block block)
{
    gimple *last = last_statement(block);
    return last && gimple_call_internal_p(last, IFN_ABNORMAL_DISPATCHER);
}

static bool returns_twice(basic_block block)
{
    gimple *first = gsi_stmt(gsi_start_nondebug_after_labels_bb(block));
    return first && is_gimple_call(first) && (gimple_call_flags(first) & ECF_RETURNS_TWICE);
}

/* Exceptions and second returns from setjmp are left out. Non-local gotos stay, as the only way
 * to their labels. */
static bool is_kept(const function_draft *draft, edge way)
{
    if ((way->flags & (EDGE_EH | EDGE_FAKE)) || way->dest->index == EXIT_BLOCK)
        return false;
    if (!(way->flags & EDGE_ABNORMAL))
        return true;
    if (is_dispatcher(way->src))
        return !returns_twice(way->dest);
    return !is_dispatcher(way->dest) || draft->source->has_nonlocal_label;
}

static bool *find_reachable(function_draft *draft)
{
    bool *reached = ARENA_ARRAY(&draft->scratch, bool, last_basic_block_for_fn(draft->source));
    auto_vec<basic_block, 32> pending;
    pending.safe_push(ENTRY_BLOCK_PTR_FOR_FN(draft->source));
    while (!pending.is_empty()) {
        basic_block block = pending.pop();
        for (unsigned i = 0; i < EDGE_COUNT(block->succs); i++) {
            edge way = EDGE_SUCC(block, i);
            if (!reached[way->dest->index] && is_kept(draft, way)) {
                reached[way->dest->index] = true;
                pending.safe_push(way->dest);
            }
        }
    }
    return reached;
}

static void begin_block(function_draft *draft, uint32_t label)
{
    ir_block block = {};
    block.first = draft->instructions.count;
    draft->blocks_by_label.items[label] = draft->body->blocks.count;
    VECTOR_PUSH(&draft->shared->unit->arena, &draft->body->blocks, block);
}

static destination along(edge way)
{
    return {way, static_cast<uint32_t>(way->dest->index)};
}

static bool only_ends_scopes(basic_block block)
{
    for (gimple_stmt_iterator at = gsi_after_labels(block); !gsi_end_p(at); gsi_next(&at)) {
        gimple *statement = gsi_stmt(at);
        if (!gimple_clobber_p(statement) && !is_gimple_debug(statement) &&
            !gimple_nop_p(statement) && gimple_code(statement) != GIMPLE_RETURN &&
            !gimple_call_builtin_p(statement, BUILT_IN_STACK_RESTORE))
            return false;
    }
    return true;
}

/* Whether nothing but ends of scopes lies between `way` and a plain `return` that several paths
 * share. */
static bool falls_off_end(edge way)
{
    basic_block block = way->dest;
    for (int steps = 0; steps < DEEPEST_CONDITION && single_succ_p(block); steps++) {
        if (!only_ends_scopes(block))
            return false;
        if (auto *exit = safe_dyn_cast<greturn *>(last_statement(block)))
            return !gimple_return_retval(exit) && !gimple_has_location(exit) &&
                   !only_ends_scopes(way->src);
        block = single_succ(block);
    }
    return false;
}

static ir_place place_of_edge(function_draft *draft, edge way)
{
    if (!way)
        return 0;
    /* A branch's edges are placed at whatever comes next, and only at -O0. */
    ir_place place = single_succ_p(way->src) ? place_of(draft->shared, way->goto_locus) : 0;
    if (!place)
        place = draft->leaving;
    return !place && falls_off_end(way) ? draft->body->end : place;
}

static void add_edge(function_draft *draft, destination to)
{
    ir_edge successor = {IR_NONE, place_of_edge(draft, to.source)};
    ir_block *block = &VECTOR_LAST(&draft->body->blocks);
    VECTOR_PUSH(&draft->scratch, &draft->edges,
                {draft->body->blocks.count - 1, block->successors.count, to});
    VECTOR_PUSH(&draft->shared->unit->arena, &block->successors, successor);
}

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

static bool is_absorbed(const function_draft *draft, const gimple *statement)
{
    VECTOR_EACH (absorbed, &draft->absorbed)
        if (*absorbed == statement)
            return true;
    return false;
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
    if (is_in_macro_body(location) || map_get(&draft->shared->source->macro_conditions,
                                              get_pure_location(location)) != MAP_MISSING)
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

static void lower_condition(function_draft *draft, gcond *condition)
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

static void lower_switch(function_draft *draft, gswitch *choice)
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
    if (!EXPR_HAS_LOCATION(gimple_switch_default_label(choice)) || names_every_enumerator(choice))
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

static void lower_return(function_draft *draft, greturn *exit)
{
    tree value = gimple_return_retval(exit);
    if (value && !is_aggregate(TREE_TYPE(value))) {
        emit_unary(draft, IR_RETURN, operand_of(draft, value))->type = draft->body->result_type;
        return;
    }
    if (value && draft->body->returns_aggregate)
        emit_copy_memory(draft, operand(IR_VALUE, 0), pointer_to(draft, address_of(draft, value)),
                         size_of(TREE_TYPE(value)));
    emit(draft, IR_RETURN, 0);
}

static void emit_jump(function_draft *draft, basic_block block)
{
    for (unsigned i = 0; i < EDGE_COUNT(block->succs); i++)
        if (is_kept(draft, EDGE_SUCC(block, i)))
            add_edge(draft, along(EDGE_SUCC(block, i)));
    bool continues = VECTOR_LAST(&draft->body->blocks).successors.count;
    draft->place = continues ? 0 : draft->place;
    emit(draft, continues ? IR_JUMP : IR_UNREACHABLE, 0);
}

static void lower_terminator(function_draft *draft, basic_block block, gimple *last)
{
    auto *choice = safe_dyn_cast<gswitch *>(last);
    if (auto *condition = safe_dyn_cast<gcond *>(last))
        lower_condition(draft, condition);
    else if (choice && type_of(TREE_TYPE(gimple_switch_index(choice))).kind == IR_INTEGER)
        lower_switch(draft, choice);
    else if (auto *exit = safe_dyn_cast<greturn *>(last))
        lower_return(draft, exit);
    else
        emit_jump(draft, block);
}

static void lower_statement(function_draft *draft, gimple *statement)
{
    if (is_gimple_debug(statement) || is_absorbed(draft, statement))
        return;
    draft->place = place_of(draft->shared, gimple_location(statement));
    if (gimple_code(statement) == GIMPLE_PREDICT) {
        if (gimple_predict_predictor(statement) == PRED_TREE_EARLY_RETURN)
            draft->leaving = draft->place;
        return;
    }
    if (draft->place && !gimple_clobber_p(statement))
        draft->leaving = 0;
    if (auto *assignment = dyn_cast<gassign *>(statement))
        lower_assignment(draft, assignment);
    else if (auto *call = dyn_cast<gcall *>(statement))
        lower_call(draft, call);
    else if (auto *assembly = dyn_cast<gasm *>(statement))
        lower_asm(draft, assembly);
}

/* Anchors the instructions from `first` on. Past one that changes memory, a statement's start is
 * no longer the same point. */
static void anchor_instructions(function_draft *draft, uint32_t first, anchor where)
{
    for (uint32_t i = first; draft->origins && i < draft->instructions.count; i++) {
        note_origin(draft->shared->origins, &draft->origins->instructions, i, where);
        if (draft->instructions.items[i].opcode >= IR_STORE)
            break;
    }
}

static void lower_block(function_draft *draft, basic_block block)
{
    begin_block(draft, block->index);
    draft->place = draft->leaving = 0;
    for (gphi_iterator at = gsi_start_nonvirtual_phis(block); !gsi_end_p(at);
         gsi_next_nonvirtual_phi(&at))
        define(draft, emit(draft, IR_PHI, 0), value_of(draft, gimple_phi_result(at.phi())));
    gimple *last = last_statement(block);
    draft->absorbed.count = 0;
    if (auto *condition = safe_dyn_cast<gcond *>(last))
        if (tests_truth(gimple_cond_code(condition), gimple_cond_rhs(condition)))
            absorb(draft, block, gimple_cond_lhs(condition), 0);
    for (gimple_stmt_iterator at = gsi_after_labels(block); !gsi_end_p(at); gsi_next(&at)) {
        uint32_t first = draft->instructions.count;
        lower_statement(draft, gsi_stmt(at));
        anchor_instructions(draft, first, {gsi_stmt(at), false});
    }
    uint32_t first = draft->instructions.count;
    lower_terminator(draft, block, last);
    if (last && (is_ctrl_stmt(last) || (!stmt_ends_bb_p(last) && single_succ_p(block))))
        anchor_instructions(draft, first, {last, !is_ctrl_stmt(last)});
}

static void declare_parameters(function_draft *draft)
{
    if (draft->body->returns_aggregate)
        value_new(draft, pointer_type(), nullptr);
    for (tree parameter = DECL_ARGUMENTS(draft->source->decl); parameter;
         parameter = DECL_CHAIN(parameter)) {
        const char *name = source_name(parameter);
        if (is_aggregate(TREE_TYPE(parameter)))
            value_new(draft, pointer_type(),
                      name ? string_format(&draft->scratch, "&%s", name) : nullptr);
        else
            value_new(draft, type_of(TREE_TYPE(parameter)), name);
    }
    draft->body->parameter_count = draft->value_list.count;
}

static void receive_parameters(function_draft *draft)
{
    uint32_t value = draft->body->returns_aggregate;
    for (tree parameter = DECL_ARGUMENTS(draft->source->decl); parameter;
         parameter = DECL_CHAIN(parameter), value++) {
        draft->place = place_of(draft->shared, DECL_SOURCE_LOCATION(parameter));
        if (is_aggregate(TREE_TYPE(parameter)))
            emit_copy_memory(draft, local_of(draft, parameter), operand(IR_VALUE, value),
                             size_of(TREE_TYPE(parameter)));
        else if (!is_gimple_reg(parameter))
            emit_store(draft, parameter, operand(IR_VALUE, value));
        else if (tree name = ssa_default_def(draft->source, parameter))
            draft->values[SSA_NAME_VERSION(name)] = value + 1;
    }
}

static bool is_undefined(tree name)
{
    gimple *definition = SSA_NAME_DEF_STMT(name);
    return SSA_NAME_IS_DEFAULT_DEF(name) ||
           (definition && is_gimple_call(definition) && gimple_call_internal_p(definition) &&
            is_placeholder_value(gimple_call_internal_fn(definition)));
}

static void lower_entry(function_draft *draft)
{
    basic_block entry = ENTRY_BLOCK_PTR_FOR_FN(draft->source);
    begin_block(draft, ENTRY_BLOCK);
    declare_parameters(draft);
    receive_parameters(draft);
    unsigned i;
    tree name;
    FOR_EACH_SSA_NAME(i, name, draft->source)
    {
        if (draft->values[i] || virtual_operand_p(name) || !is_undefined(name) ||
            has_zero_uses(name))
            continue;
        tree variable = SSA_NAME_VAR(name);
        draft->place = variable ? place_of(draft->shared, DECL_SOURCE_LOCATION(variable)) : 0;
        bool is_chain = variable && variable == draft->source->static_chain_decl;
        define(draft,
               is_chain ? emit_unary(draft, IR_CALL, operand(IR_UNKNOWN))
                        : emit(draft, IR_UNDEFINED, 0),
               value_of(draft, name));
    }
    emit_jump(draft, entry);
}

static void size_phis(function_draft *draft)
{
    VECTOR_EACH (block, &draft->body->blocks) {
        for (ir_instruction *phi = &draft->instructions.items[block->first]; phi->opcode == IR_PHI;
             phi++)
            phi->operands =
                ARENA_ARRAY(&draft->shared->unit->arena, ir_operand, block->predecessors.count);
    }
}

static void connect_blocks(function_draft *draft)
{
    ir_block *blocks = draft->body->blocks.items;
    VECTOR_EACH (way, &draft->edges) {
        uint32_t to = draft->blocks_by_label.items[way->to.label];
        blocks[way->from].successors.items[way->position].block = to;
        VECTOR_PUSH(&draft->shared->unit->arena, &blocks[to].predecessors, way->from);
    }
    for (uint32_t i = 0, count = draft->body->blocks.count; i < count; i++)
        blocks[i].count =
            (i + 1 < count ? blocks[i + 1].first : draft->instructions.count) - blocks[i].first;
    size_phis(draft);
    /* A phi's arguments are values and constants, so lowering them emits nothing. */
    VECTOR_EACH (way, &draft->edges) {
        if (!way->to.source)
            continue;
        uint32_t next = blocks[draft->blocks_by_label.items[way->to.label]].first;
        for (gphi_iterator at = gsi_start_nonvirtual_phis(way->to.source->dest); !gsi_end_p(at);
             gsi_next_nonvirtual_phi(&at)) {
            ir_operand argument =
                operand_of(draft, PHI_ARG_DEF_FROM_EDGE(at.phi(), way->to.source));
            ir_instruction *phi = &draft->instructions.items[next++];
            phi->operands[phi->operand_count++] = argument;
        }
    }
}

static void note_value_origins(function_draft *draft)
{
    for (uint32_t i = 0; i < vec_safe_length(SSANAMES(draft->source)); i++)
        if (draft->values[i])
            note_origin(draft->shared->origins, &draft->origins->values, draft->values[i] - 1,
                        (*SSANAMES(draft->source))[i]);
}

void lower_function(unit_lowering *shared, uint32_t symbol, function *source)
{
    function_draft draft = {};
    draft.shared = shared;
    draft.source = source;
    ir_function *body = draft.body = ir_add_function(shared->unit, symbol);
    tree type = TREE_TYPE(source->decl);
    body->is_variadic = stdarg_p(type);
    body->returns_aggregate = is_aggregate(TREE_TYPE(type));
    body->result_type = type_of(TREE_TYPE(type));
    body->end = place_of(shared, source->function_end_locus);

    uint32_t block_count = last_basic_block_for_fn(source);
    draft.values = ARENA_ARRAY(&draft.scratch, uint32_t, vec_safe_length(SSANAMES(source)));
    draft.case_positions = ARENA_ARRAY(&draft.scratch, uint32_t, block_count);
    VECTOR_RESERVE(&draft.scratch, &draft.blocks_by_label, block_count);
    draft.blocks_by_label.count = block_count;
    VECTOR_RESERVE(&shared->unit->arena, &body->blocks, block_count);
    if (shared->origins) {
        note_origin(shared->origins, &shared->origins->functions, symbol,
                    function_origins{source->decl, {}, {}, {}});
        draft.origins = &shared->origins->functions.items[symbol];
    }

    const bool *reachable = find_reachable(&draft);
    lower_entry(&draft);
    basic_block block;
    FOR_EACH_BB_FN(block, source)
    if (reachable[block->index])
        lower_block(&draft, block);
    connect_blocks(&draft);
    if (draft.origins)
        note_value_origins(&draft);

    move_into(&shared->unit->arena, &body->instructions, &draft.instructions);
    move_into(&shared->unit->arena, &body->values, &draft.value_list);
    ir_link_definitions(body);
    map_free(&draft.locals);
    arena_free(&draft.scratch);
}

} // namespace phial
