#include "flow/solver.h"

#include <stdlib.h>
#include <string.h>

struct turn {
    uint32_t order, node;
    uint32_t tie; /* among loops that end at one node, the innermost goes round first */
};

/* The pending nodes as a heap, so that a loop settles before what follows it runs. */
struct worklist {
    struct turn *turns;
    uint32_t count;
    bool *is_pending;
};

static bool is_before(struct turn a, struct turn b)
{
    return a.order != b.order ? a.order < b.order : a.tie < b.tie;
}

static void add_turn(struct worklist *list, struct turn turn)
{
    if (list->is_pending[turn.node])
        return;
    list->is_pending[turn.node] = true;
    uint32_t at = list->count++;
    for (; at && is_before(turn, list->turns[(at - 1) / 2]); at = (at - 1) / 2)
        list->turns[at] = list->turns[(at - 1) / 2];
    list->turns[at] = turn;
}

static uint32_t take_node(struct worklist *list)
{
    uint32_t node = list->turns[0].node, at = 0;
    struct turn last = list->turns[--list->count];
    for (uint32_t child = 1; child < list->count; at = child, child = 2 * at + 1) {
        child += child + 1 < list->count && is_before(list->turns[child + 1], list->turns[child]);
        if (!is_before(list->turns[child], last))
            break;
        list->turns[at] = list->turns[child];
    }
    list->turns[at] = last;
    list->is_pending[node] = false;
    return node;
}

static struct turn turn_of(const struct flow_problem *problem, uint32_t node)
{
    uint32_t rank = problem->graph->nodes[node].rank;
    return (struct turn){
        problem->direction == FLOW_FORWARD ? rank : problem->graph->count - 1 - rank, node, 0};
}

/* A head waits for its whole loop, so that every `continue` counts towards one round. */
static struct turn turn_after(const struct flow_problem *problem, uint32_t from, uint32_t to)
{
    const struct flow_node *source = &problem->graph->nodes[from],
                           *head = &problem->graph->nodes[to];
    if (problem->direction == FLOW_BACKWARD || head->rank > source->rank)
        return turn_of(problem, to);
    return (struct turn){head->last_rank > source->rank ? head->last_rank : source->rank, to,
                         problem->graph->count - head->rank};
}

bool flow_solve(const struct flow_problem *problem)
{
    const struct flow_graph *graph = problem->graph;
    size_t count = graph->count;
    struct worklist list = {heap_resize(NULL, count * (sizeof *list.turns + sizeof(bool))), 0,
                            NULL};
    list.is_pending = memset(list.turns + count, 0, count * sizeof(bool));
    for (uint32_t node = 0; node < count && (node == 0 || !problem->from_entry_only); node++)
        add_turn(&list, turn_of(problem, node));

    for (uint64_t visits = 0; list.count; visits++) {
        if (visits == problem->most_visits && visits)
            break;
        uint32_t node = take_node(&list);
        const index_vector *next = problem->direction == FLOW_FORWARD
                                       ? &graph->nodes[node].successors
                                       : &graph->nodes[node].predecessors;
        problem->transfer(problem->context, node);
        for (uint32_t edge = 0; edge < next->count; edge++)
            if (problem->join(problem->context, node, edge, next->items[edge]))
                add_turn(&list, turn_after(problem, node, next->items[edge]));
    }
    free(list.turns);
    return list.count == 0;
}
