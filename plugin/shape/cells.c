#include "shape/cells.h"

unsigned cells_add(struct logic *logic, struct structure *structure, bool is_freed)
{
    unsigned node =
        structure_add_part(structure, logic->blanks[is_freed], logic->vocabulary->connecting);
    logic->is_full |= node == NO_NODE;
    return node == NO_NODE ? 0 : node;
}

void cells_set_flag(struct logic *logic, struct structure *structure, unsigned relation, unsigned x,
                    bool truth)
{
    if (!(structure_members(structure, relation, truth) & NODE_BIT(x)))
        logic_change(logic, structure, relation, truth ? CHANGE_ADD : CHANGE_REMOVE, x, x);
}

/* The second phase of removing a link, the paper's (20): a cut cell whose cycle is gone rejoins the
 * forest. Cut cells are pinned, so this is definite. */
static void mend_cuts(struct logic *logic, struct structure *structure, const struct field *link)
{
    formula stays = formula_apply(&logic->vocabulary->pool, link->stays_cut, TERM_X, TERM_X);
    NODE_EACH (node, structure_members(structure, link->cut, true)) {
        struct assignment assignment = plan_assignment(&logic->planner, structure, node, node);
        if (plan_holds(&assignment, formula_not(stays)))
            cells_set_flag(logic, structure, link->cut, node, false);
        else if (!plan_holds(&assignment, stays))
            logic->is_full = true;
    }
}

static bool remove_link(struct logic *logic, struct structure *structure, const struct field *link,
                        unsigned x, unsigned y)
{
    logic_change(logic, structure, link->relation, CHANGE_REMOVE, x, y);
    if (link->cut != NO_RELATION)
        mend_cuts(logic, structure, link);
    return logic_coerce(logic, structure);
}

/* The paper's (21) and (22): a link that closes a cycle is cut before it is made. */
static void add_link(struct logic *logic, struct structure *structure, const struct field *link,
                     unsigned x, unsigned y, unsigned answer, case_vector *cases)
{
    case_vector closings = {0};
    if (link->cut == NO_RELATION)
        VECTOR_PUSH(NULL, &closings, {structure, false});
    else
        focus_tuple(logic, structure, link->path, y, x, &closings);
    VECTOR_EACH (closing, &closings) {
        if (closing->answer)
            cells_set_flag(logic, closing->structure, link->cut, x, true);
        logic_change(logic, closing->structure, link->relation, CHANGE_ADD, x, y);
        focus_settle(logic, closing->structure, answer, cases);
    }
    VECTOR_FREE(&closings);
}

void cells_set_link(struct logic *logic, struct structure *structure, const struct field *link,
                    unsigned x, unsigned target, case_vector *cases)
{
    case_vector before = {0};
    focus_link(logic, structure, link, x, &before);
    VECTOR_EACH (old, &before) {
        if (old->answer == target) {
            VECTOR_PUSH(NULL, cases, *old);
        } else if (old->answer < NODE_LIMIT &&
                   !remove_link(logic, old->structure, link, x, old->answer)) {
            structure_release(old->structure);
        } else {
            cells_set_flag(logic, old->structure, link->valid, x, target != TARGET_INVALID);
            if (target < NODE_LIMIT)
                add_link(logic, old->structure, link, x, target, old->answer, cases);
            else
                focus_settle(logic, old->structure, old->answer, cases);
        }
    }
    VECTOR_FREE(&before);
}

node_set cells_lost(struct logic *logic, const struct structure *structure, node_set roots)
{
    const struct plan *keeps = plan_compile(&logic->planner, logic->vocabulary->keeps, 1);
    struct assignment assignment = plan_assignment(&logic->planner, structure, 0, 0);
    node_set lost = structure->nodes & ~roots & ~structure_members(structure, RELATION_FREED, true);
    while (roots && lost) {
        unsigned root = __builtin_ctzll(roots);
        node_set found = plan_run_row(&assignment, keeps, root, lost);
        NODE_EACH (link, logic->vocabulary->links)
            found |= lost & structure_row(structure, link, root, true);
        lost &= ~found;
        roots = (roots & ~NODE_BIT(root)) | (found & structure->present);
    }
    return lost;
}

void cells_sweep(const struct logic *logic, struct structure *structure)
{
    node_set idle = structure_members(structure, RELATION_FREED, true) & ~structure->named;
    NODE_EACH (node, idle)
        NODE_EACH (link, logic->vocabulary->links)
            if (structure->nodes & ~(structure_row(structure, link, node, false) &
                                     structure_column(structure, link, node, false)))
                idle &= ~NODE_BIT(node);
    structure_remove(structure, idle);
}
