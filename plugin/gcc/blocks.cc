/* A function's entry, blocks, edges and phis. */
#include "gcc/draft.h"

#include "gimple-predict.h"
#include "tree-dfa.h"

namespace phial
{

enum {
    LONGEST_EPILOGUE = 16 /* blocks */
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

void begin_block(function_draft *draft, uint32_t label)
{
    ir_block block = {};
    block.first = draft->instructions.count;
    draft->blocks_by_label.items[label] = draft->body->blocks.count;
    VECTOR_PUSH(&draft->shared->unit->arena, &draft->body->blocks, block);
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
    for (int steps = 0; steps < LONGEST_EPILOGUE && single_succ_p(block); steps++) {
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

void add_edge(function_draft *draft, destination to)
{
    ir_edge successor = {IR_NONE, place_of_edge(draft, to.source)};
    ir_block *block = &VECTOR_LAST(&draft->body->blocks);
    VECTOR_PUSH(&draft->scratch, &draft->edges,
                {draft->body->blocks.count - 1, block->successors.count, to});
    VECTOR_PUSH(&draft->shared->unit->arena, &block->successors, successor);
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
    absorb_condition(draft, block);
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
