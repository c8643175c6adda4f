#include "shape/focus.h"

static unsigned add_twin(struct logic *logic, struct structure *structure, unsigned node)
{
    unsigned twin = structure_add_twin(structure, node);
    logic->is_full |= twin == NO_NODE;
    structure->present &= ~NODE_BIT(node);
    return twin == NO_NODE ? node : twin;
}

/* Names one cell of the node; the node keeps any others. */
static unsigned materialise(struct logic *logic, struct structure *structure, unsigned node)
{
    unsigned cell = structure_is_single(structure, node) ? node : add_twin(logic, structure, node);
    structure_single_out(structure, cell);
    return cell;
}

/* A pinned cell must be named: either the node has none, or it gives up one. */
static bool refine_pins(struct logic *logic, struct structure *structure, structure_vector *open)
{
    NODE_EACH (relation, logic->vocabulary->pinning) {
        node_set maybe = structure->nodes & ~structure_members(structure, relation, false);
        maybe &= ~(structure->named & structure_members(structure, relation, true));
        if (!maybe)
            continue;
        unsigned node = __builtin_ctzll(maybe);
        struct structure *without = structure_copy(structure);
        structure_add(without, relation, 0, false, NODE_BIT(node));
        VECTOR_PUSH(NULL, open, without);
        structure_add(structure, relation, 0, true, NODE_BIT(materialise(logic, structure, node)));
        return true;
    }
    return false;
}

static void decide(struct structure *structure, unsigned relation, const unsigned pair[2],
                   bool is_column, bool truth)
{
    structure_add(structure, relation, pair[is_column], truth, NODE_BIT(pair[!is_column]));
}

/* A summary falls into two nodes that may each be empty; a cell that exists makes two cases. */
static bool refine_line(struct logic *logic, struct structure *structure, unsigned relation,
                        unsigned named, bool is_column, structure_vector *open)
{
    const node_set *words = structure_record(structure, named) +
                            structure->layout->first[relation] + (is_column ? WORD_COLUMN : 0);
    node_set unknown = structure->nodes & ~(words[WORD_NO] | words[WORD_YES]);
    NODE_EACH (node, unknown) {
        unsigned pair[2] = {named, node};
        if (structure->present & NODE_BIT(node) && structure_is_single(structure, node)) {
            struct structure *other = structure_copy(structure);
            decide(other, relation, pair, is_column, false);
            VECTOR_PUSH(NULL, open, other);
        } else {
            pair[1] = add_twin(logic, structure, node);
            decide(structure, relation, (const unsigned[]){named, node}, is_column, false);
        }
        decide(structure, relation, pair, is_column, true);
    }
    return unknown;
}

/* Makes one more thing definite, if any is not; other cases go to `open`. */
static bool refine(struct logic *logic, struct structure *structure, structure_vector *open)
{
    if (refine_pins(logic, structure, open))
        return true;
    NODE_EACH (relation, logic->vocabulary->splitting)
        NODE_EACH (named, structure->named)
            if (refine_line(logic, structure, relation, named, false, open) ||
                refine_line(logic, structure, relation, named, true, open))
                return true;
    return false;
}

void focus_name_pinned(const struct logic *logic, struct structure *structure)
{
    NODE_EACH (relation, logic->vocabulary->pinning)
        NODE_EACH (node, structure_members(structure, relation, true) & structure->present)
            if (structure_is_single(structure, node))
                structure->named |= NODE_BIT(node);
}

void focus_settle(struct logic *logic, struct structure *structure, unsigned answer,
                  case_vector *cases)
{
    structure_vector open = {0};
    while (structure) {
        bool is_possible = !logic_has_stopped(logic) && logic_coerce(logic, structure);
        focus_name_pinned(logic, structure);
        if (is_possible && refine(logic, structure, &open))
            continue;
        if (is_possible)
            VECTOR_PUSH(NULL, cases, {structure, answer});
        else
            structure_release(structure);
        structure = open.count ? VECTOR_POP(&open) : NULL;
    }
    VECTOR_FREE(&open);
}

void focus_tuple(struct logic *logic, struct structure *structure, unsigned relation, unsigned x,
                 unsigned y, case_vector *cases)
{
    bool is_unary = logic->layout.unary & RELATION_BIT(relation);
    node_set cell = NODE_BIT(is_unary ? x : y);
    for (int truth = 0; truth < 2; truth++) {
        node_set opposed = is_unary ? structure_members(structure, relation, !truth)
                                    : structure_row(structure, relation, x, !truth);
        if (opposed & cell)
            continue;
        struct structure *copy = structure_copy(structure);
        structure_add(copy, relation, x, truth, cell);
        focus_settle(logic, copy, truth, cases);
    }
    structure_release(structure);
}

void focus_link(struct logic *logic, struct structure *structure, const struct field *link,
                unsigned x, case_vector *cases)
{
    if (!(structure_members(structure, link->valid, true) & NODE_BIT(x))) {
        struct structure *invalid = structure_copy(structure);
        structure_add(invalid, link->valid, 0, false, NODE_BIT(x));
        focus_settle(logic, invalid, TARGET_INVALID, cases);
        structure_add(structure, link->valid, 0, true, NODE_BIT(x));
    }
    node_set certain = structure_row(structure, link->relation, x, true) & structure->present;
    node_set possible = structure->nodes & ~structure_row(structure, link->relation, x, false);
    NODE_EACH (node, possible) {
        struct structure *copy = structure_copy(structure);
        unsigned target = materialise(logic, copy, node);
        structure_add(copy, link->relation, x, true, NODE_BIT(target));
        focus_settle(logic, copy, target, cases);
    }
    if (certain) {
        structure_release(structure);
        return;
    }
    structure_add(structure, link->relation, x, false, structure->nodes);
    focus_settle(logic, structure, TARGET_NULL, cases);
}

void focus_any_cell(struct logic *logic, struct structure *structure, node_set nodes,
                    case_vector *cases)
{
    NODE_EACH (node, nodes) {
        struct structure *copy = structure_copy(structure);
        unsigned cell = materialise(logic, copy, node);
        focus_settle(logic, copy, cell, cases);
    }
    structure_release(structure);
}
