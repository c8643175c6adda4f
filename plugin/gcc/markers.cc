/* The calls that phial.h plants are for the analyses alone. Once lowered they are removed, with
 * the statements that only computed their arguments, so that no code is left even at -O0. */
#include "gcc/lowering.h"
#include "gcc/session.h"

#include "tree-cfgcleanup.h"
#include "tree-eh.h"
#include "tree-pass.h"
#include "tree-ssa.h"

/* Its header, tree-ssa-live.h, needs one that is not installed. */
extern void remove_unused_locals();

namespace phial
{

static bool calls_marker(const gimple *statement)
{
    tree callee = is_gimple_call(statement) ? gimple_call_fndecl(statement) : NULL_TREE;
    return callee && is_marker(callee);
}

static void remove_statement(gimple *statement, vec<tree> *orphans)
{
    ssa_op_iter uses;
    tree used;
    FOR_EACH_SSA_TREE_OPERAND(used, statement, uses, SSA_OP_USE)
    orphans->safe_push(used);
    /* A marker's result is zero, which also folds the branch that guards another. */
    tree result = gimple_get_lhs(statement);
    if (result && TREE_CODE(result) == SSA_NAME && !has_zero_uses(result))
        replace_uses_by(result, build_zero_cst(TREE_TYPE(result)));
    gimple_stmt_iterator at = gsi_for_stmt(statement);
    unlink_stmt_vdef(statement);
    gsi_remove(&at, true);
    release_defs(statement);
}

static bool is_dead_temporary(tree name)
{
    return !SSA_NAME_IN_FREE_LIST(name) && has_zero_uses(name) &&
           !source_name(SSA_NAME_VAR(name)) && is_gimple_assign(SSA_NAME_DEF_STMT(name));
}

void remove_markers()
{
    auto_vec<gimple *> calls;
    basic_block block;
    FOR_EACH_BB_FN(block, cfun)
    for (gimple_stmt_iterator at = gsi_start_bb(block); !gsi_end_p(at); gsi_next(&at))
        if (calls_marker(gsi_stmt(at)))
            calls.safe_push(gsi_stmt(at));
    if (calls.is_empty())
        return;
    auto_vec<tree> orphans;
    for (gimple *call : calls)
        remove_statement(call, &orphans);
    while (!orphans.is_empty()) {
        tree name = orphans.pop();
        if (is_dead_temporary(name))
            remove_statement(SSA_NAME_DEF_STMT(name), &orphans);
    }
    FOR_EACH_BB_FN(block, cfun)
    {
        gimple_purge_dead_eh_edges(block);
        gimple_purge_dead_abnormal_call_edges(block);
    }
    cleanup_tree_cfg(TODO_update_ssa);
    execute_update_addresses_taken();
    remove_unused_locals();
}

} // namespace phial
