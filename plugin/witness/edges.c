#include "witness/edges.h"

#include "witness/frontier.h"
#include "witness/goal.h"
#include "witness/perform.h"
#include "witness/rounds.h"
#include "witness/values.h"

enum {
    MOST_EXCLUDED = 32 /* cases that a switch's default is known to differ from */
};

static const index_vector *successors_of(const struct path *path)
{
    const struct layout *layout = path->frame->layout;
    return &layout->graph->nodes[layout->block_of[path->at]].successors;
}

bool edges_is_banned(const struct path *path, uint32_t side)
{
    VECTOR_EACH (ban, &path->trial->lessons->bans)
        if (ban->function == path_function(path)->symbol && ban->at == path->at &&
            ban->side == side &&
            !(ban->is_first_round_only &&
              rounds_so_far(path, path->frame->layout->block_of[path->at])))
            return true;
    return false;
}

void edges_note_choice(struct path *path, struct action *choice)
{
    choice->flags |= ACTION_IS_CHOICE;
    path->has_chosen = true;
    VECTOR_EACH (telling, &path->trial->lessons->telling_choices)
        if (*telling == action_instruction(choice))
            path->history += hash_mix(hash_mix(choice->frame->context, choice->at), choice->side);
}

static struct action *take_edge(struct path *path, uint32_t side, const struct action *a,
                                const struct action *b)
{
    struct action *edge = path_act(path, ACTION_EDGE);
    edge->side = side;
    edge->inputs[0] = a;
    edge->inputs[1] = b;
    if (!rounds_so_far(path, action_block(edge)))
        edge->flags |= ACTION_FIRST_ROUND;
    return edge;
}

/* All are read before any is written. */
static void run_phis(struct path *path, uint32_t from, uint32_t to)
{
    const struct ir_function *function = path_function(path);
    uint32_t first = function->blocks.items[to].first, position = 0, left = path->at;
    if (function->instructions.items[first].opcode == IR_PHI)
        position = layout_edge(path->frame->layout, from, to);
    VECTOR_OF(struct action *) values = {0};
    for (path->at = first; path_instruction(path)->opcode == IR_PHI; path->at++)
        VECTOR_PUSH(
            &path->trial->arena, &values,
            path_pass(path, ACTION_VALUE, perform_operand(path, position, path_result_type(path))));
    path->next = path->at;
    VECTOR_EACH (value, &values)
        path_bind(path, *value, action_instruction(*value)->result);
    path->at = left;
}

static void follow(struct path *path, const struct action *edge)
{
    const struct flow_graph *graph = path->frame->layout->graph;
    uint32_t from = action_block(edge), to = action_target(edge);
    run_phis(path, from, to);
    if ((graph->nodes[to].is_loop_head && !rounds_arrive(path, from, to)) || !goal_advance(path))
        return;
    if (graph->nodes[to].is_loop_head && flow_in_loop(graph, from, to))
        goal_come_round(path, to);
    frontier_add(path);
}

/* Whether a choice of that side is of any use. Passing a waypoint may put the goal within reach. */
static bool is_open(const struct path *path, uint32_t side)
{
    const struct candidate *candidate = path->trial->candidate;
    uint32_t at = goal_instruction(path);
    return !edges_is_banned(path, side) &&
           (at == candidate->cause || at == candidate->instruction ||
            goal_distance(path, successors_of(path)->items[side]) != UNREACHABLE);
}

static void go_anywhere(struct path *path)
{
    for (uint32_t side = 0; side < successors_of(path)->count; side++) {
        if (!is_open(path, side))
            continue;
        struct path *fork = path_fork(path);
        struct action *edge = take_edge(fork, side, NULL, NULL);
        /* Most edges of a computed goto are never taken. */
        edge->source = path_instruction(path)->opcode == IR_JUMP ? SOURCE_FORGOTTEN : SOURCE_STATE;
        edges_note_choice(fork, edge);
        follow(fork, edge);
    }
}

static void choose_side(struct path *path, uint32_t side, const struct action *a,
                        const struct action *b, struct condition condition)
{
    const struct ir_instruction *branch = path_instruction(path);
    enum ir_opcode holds = side ? ir_negated(branch->comparison) : branch->comparison;
    struct action *edge = take_edge(path, side, a, b);
    path_note_test(path, edge, condition.a);
    path_note_test(path, edge, condition.b);
    if (!condition.a)
        edge->source = SOURCE_ANSWER;
    if (!values_assume(path, holds, a, b)) {
        frontier_note_blocked(path, edge, side);
        return;
    }
    if (a->root && condition.b == path->trial->zero && holds < IR_LESS)
        edge->flags |= holds == IR_EQUAL ? ACTION_FINDS_NULL : ACTION_FINDS_SET;
    edges_note_choice(path, edge);
    path_note_choice(path, edge, condition.a);
    path_note_choice(path, edge, condition.b);
    frontier_note_taken(path, edge);
    follow(path, edge);
}

static void branch(struct path *path)
{
    const struct ir_instruction *test = path_instruction(path);
    const struct action *a = perform_operand(path, 0, test->type);
    const struct action *b = perform_operand(path, 1, test->type);
    if (!perform_check_comparison(path, test->comparison, a, b))
        return;
    struct condition condition = values_compare(path, test->comparison, a, b);
    if (condition.answer != ANSWER_MAYBE) {
        struct action *edge = take_edge(path, condition.answer == ANSWER_NO, a, b);
        path_note_test(path, edge, condition.a);
        path_note_test(path, edge, condition.b);
        frontier_note_taken(path, edge);
        frontier_note_blocked(path, edge, !edge->side);
        follow(path, edge);
        return;
    }
    /* Of two equally good paths the later goes first, and that should be the one without a null. */
    uint32_t first = test->comparison == IR_NOT_EQUAL && test->operands[1].kind == IR_NULL;
    bool has_second = is_open(path, !first);
    if (is_open(path, first))
        choose_side(has_second ? path_fork(path) : path, first, a, b, condition);
    if (has_second)
        choose_side(path, !first, a, b, condition);
}

static struct range label_at(const struct ir_instruction *choice, uint32_t position)
{
    return range_between(range_wrap_number(choice->operands[position].number, choice->type),
                         range_wrap_number(choice->operands[position + 1].number, choice->type));
}

static bool excludes_cases(struct path *path, expression_id subject)
{
    const struct ir_instruction *choice = path_instruction(path);
    uint32_t excluded = 0;
    for (uint32_t i = 1; i + 2 < choice->operand_count; i += 3) {
        struct range label = range_meet(label_at(choice, i), solver_range(&path->solver, subject));
        for (wide value = label.low; value <= label.high && choice->operands[i + 2].number; value++)
            if (excluded++ >= MOST_EXCLUDED)
                return true;
            else if (!solver_assume(&path->solver, IR_NOT_EQUAL, subject,
                                    expression_number(&path->trial->expressions, value)))
                return false;
    }
    return true;
}

/* Takes the case at `position`, or with 0 the default. False if that is impossible. */
static bool take_case(struct path *path, const struct action *subject, uint32_t position,
                      bool is_choice)
{
    const struct ir_instruction *choice = path_instruction(path);
    expression_id number = values_numeric(path, subject);
    uint32_t side = position ? (uint32_t)choice->operands[position + 2].number : 0;
    struct action *edge = take_edge(path, side, subject, NULL);
    path_note_test(path, edge, number);
    if (position ? !solver_narrow(&path->solver, number, label_at(choice, position))
                 : !excludes_cases(path, number)) {
        frontier_note_blocked(path, edge, side);
        return false;
    }
    if (is_choice) {
        edges_note_choice(path, edge);
        path_note_choice(path, edge, number);
    }
    frontier_note_taken(path, edge);
    follow(path, edge);
    return true;
}

static void choose_case(struct path *path)
{
    const struct ir_instruction *choice = path_instruction(path);
    const struct action *subject = perform_operand(path, 0, choice->type);
    struct range range = values_range(path, subject);
    bool is_choice = !range_is_single(range);
    if (!is_choice || is_open(path, 0))
        take_case(path_fork(path), subject, 0, is_choice);
    for (uint32_t i = 1; i + 2 < choice->operand_count; i += 3) {
        uint32_t side = (uint32_t)choice->operands[i + 2].number;
        if (side && (!is_choice || is_open(path, side)))
            take_case(path_fork(path), subject, i, is_choice);
    }
}

void edges_follow(struct path *path)
{
    const struct ir_instruction *instruction = path_instruction(path);
    if (successors_of(path)->count == 1)
        follow(path, take_edge(path, 0, NULL, NULL));
    else if (instruction->opcode == IR_JUMP || instruction->type.kind == IR_OTHER)
        go_anywhere(path);
    else if (instruction->opcode == IR_SWITCH)
        choose_case(path);
    else
        branch(path);
}
