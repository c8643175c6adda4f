/* The nodes on a cycle of copies end with equal sets, so they are solved as one. */
#include "flow/graph.h"
#include "points_to/solution.h"

/* Only a node with a successor can be on a cycle, or come before another. */
static struct flow_graph *copy_graph(struct arena *arena, const struct points_to *points_to,
                                     index_vector *members)
{
    uint32_t *positions = ARENA_ARRAY(arena, uint32_t, points_to->nodes.count), successor;
    for (uint32_t node = 0; node < points_to->nodes.count; node++)
        if (points_to->nodes.items[node].successors.count) {
            VECTOR_PUSH(NULL, members, node);
            positions[node] = members->count;
        }
    struct flow_graph *graph = flow_graph_new(arena, members->count);
    for (uint32_t i = 0; i < members->count; i++)
        BITSET_EACH (successor, &points_to->nodes.items[members->items[i]].successors) {
            uint32_t position = positions[solution_find(points_to, successor)];
            if (position)
                flow_graph_add_edge(arena, graph, i, position - 1);
        }
    return graph;
}

static void absorb(struct points_to *points_to, uint32_t keeper, uint32_t merged)
{
    struct arena *arena = &points_to->arena;
    struct node *into = &points_to->nodes.items[keeper], *from = &points_to->nodes.items[merged];
    solver_merge(arena, &into->targets, &from->targets, NULL);
    solver_merge(arena, &into->successors, &from->successors, NULL);
    VECTOR_EACH (use, &from->uses)
        VECTOR_PUSH(arena, &into->uses, *use);
    *from = (struct node){.parent = keeper};
    points_to->statistics.collapsed_nodes++;
}

/* Names each successor by the node that it was merged into. */
static void tidy_successors(struct points_to *points_to, uint32_t node)
{
    struct bitset *successors = &points_to->nodes.items[node].successors;
    uint32_t successor;
    points_to->delta.count = 0;
    BITSET_EACH (successor, successors) {
        uint32_t kept = solution_find(points_to, successor);
        if (kept != node)
            points_to->edge_count += bitset_add(NULL, &points_to->delta, kept);
    }
    bitset_assign(&points_to->arena, successors, &points_to->delta);
}

void cycles_collapse(struct points_to *points_to)
{
    struct arena arena = {0};
    index_vector members = {0}, order = {0};
    struct flow_components components =
        flow_graph_components(&arena, copy_graph(&arena, points_to, &members));
    for (uint32_t component = components.count; members.items && component-- > 0;) {
        uint32_t first = components.starts[component], end = components.starts[component + 1];
        uint32_t keeper = members.items[components.members[first]];
        struct node *state = &points_to->nodes.items[keeper];
        for (uint32_t i = first + 1; i < end; i++)
            absorb(points_to, keeper, members.items[components.members[i]]);
        if (end - first > 1)
            bitset_assign(&points_to->arena, &state->pending, &state->targets);
        state->is_queued = state->pending.count != 0;
        if (state->is_queued)
            VECTOR_PUSH(NULL, &order, keeper);
    }
    VECTOR_EACH (node, &points_to->queue) {
        const struct node *state = &points_to->nodes.items[*node];
        if (state->is_queued && !state->successors.count)
            VECTOR_PUSH(NULL, &order, *node);
    }
    VECTOR_FREE(&points_to->queue);
    points_to->queue = order;

    points_to->edge_count = 0;
    VECTOR_EACH (node, &members)
        tidy_successors(points_to, *node);
    for (uint32_t node = 0; node < points_to->nodes.count; node++)
        points_to->nodes.items[node].parent = solution_find(points_to, node);
    VECTOR_FREE(&members);
    arena_free(&arena);
}
