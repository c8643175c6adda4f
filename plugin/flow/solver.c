#include "flow/solver.h"

#include <stdlib.h>
#include <string.h>

/* The pending nodes as a heap of turns, so that a loop settles before what follows it runs. */
struct worklist {
    uint32_t *turns, count;
    bool *is_pending;
};

static void add_turn(struct worklist *list, uint32_t turn)
{
    if (list->is_pending[turn])
        return;
    list->is_pending[turn] = true;
    uint32_t at = list->count++;
    for (; at && list->turns[(at - 1) / 2] > turn; at = (at - 1) / 2)
        list->turns[at] = list->turns[(at - 1) / 2];
    list->turns[at] = turn;
}

static uint32_t take_turn(struct worklist *list)
{
    uint32_t first = list->turns[0], last = list->turns[--list->count], at = 0;
    for (uint32_t child = 1; child < list->count; at = child, child = 2 * at + 1) {
        child += child + 1 < list->count && list->turns[child + 1] < list->turns[child];
        if (list->turns[child] >= last)
            break;
        list->turns[at] = list->turns[child];
    }
    list->turns[at] = last;
    list->is_pending[first] = false;
    return first;
}

/* Turns a rank into a turn, and a turn back into a rank. */
static uint32_t directed(const struct flow_problem *problem, uint32_t rank)
{
    return problem->direction == FLOW_FORWARD ? rank : problem->graph->count - 1 - rank;
}

bool flow_solve(const struct flow_problem *problem)
{
    const struct flow_graph *graph = problem->graph;
    size_t count = graph->count;
    struct worklist list = {heap_resize(NULL, count * (sizeof(uint32_t) + sizeof(bool))), 0, NULL};
    list.is_pending = memset(list.turns + count, 0, count * sizeof(bool));
    if (problem->from_entry_only && count)
        add_turn(&list, directed(problem, graph->nodes[0].rank));
    else
        for (uint32_t turn = 0; turn < count; turn++)
            add_turn(&list, turn);

    for (uint64_t visits = 0; list.count; visits++) {
        if (visits == problem->most_visits && visits)
            break;
        uint32_t node = graph->order[directed(problem, take_turn(&list))];
        const index_vector *next = problem->direction == FLOW_FORWARD
                                       ? &graph->nodes[node].successors
                                       : &graph->nodes[node].predecessors;
        problem->transfer(problem->context, node);
        for (uint32_t edge = 0; edge < next->count; edge++)
            if (problem->join(problem->context, node, edge, next->items[edge]))
                add_turn(&list, directed(problem, graph->nodes[next->items[edge]].rank));
    }
    free(list.turns);
    return list.count == 0;
}
