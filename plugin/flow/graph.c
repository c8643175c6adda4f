#include "flow/graph.h"

struct flow_graph *flow_graph_new(struct arena *arena, uint32_t count)
{
    struct flow_graph *graph = ARENA_NEW(arena, struct flow_graph);
    graph->count = count;
    graph->nodes = ARENA_ARRAY(arena, struct flow_node, count);
    return graph;
}

void flow_graph_add_edge(struct arena *arena, struct flow_graph *graph, uint32_t from, uint32_t to)
{
    VECTOR_PUSH(arena, &graph->nodes[from].successors, to);
    VECTOR_PUSH(arena, &graph->nodes[to].predecessors, from);
}

/* A depth-first search: `entered` and `left` number the nodes from 1. */
struct search {
    uint32_t *entered, *left, *by_entry, *postorder;
};

static struct search search_graph(struct arena *arena, const struct flow_graph *graph)
{
    uint32_t count = graph->count, entries = 0, exits = 0, depth = 0;
    uint32_t *numbers = ARENA_ARRAY(arena, uint32_t, 6 * (size_t)count);
    struct search search = {numbers, numbers + count, numbers + 2 * count, numbers + 3 * count};
    uint32_t *stack = numbers + 4 * count, *taken = numbers + 5 * count;
    for (uint32_t root = 0; root < count; root++) {
        if (!search.entered[root])
            stack[depth++] = root;
        while (depth) {
            uint32_t node = stack[depth - 1];
            const index_vector *successors = &graph->nodes[node].successors;
            if (!search.entered[node]) {
                search.by_entry[entries] = node;
                search.entered[node] = ++entries;
            }
            if (taken[node] < successors->count) {
                /* Last successor first, so that the reverse postorder follows the source. */
                uint32_t next = successors->items[successors->count - ++taken[node]];
                if (!search.entered[next])
                    stack[depth++] = next;
            } else {
                search.postorder[exits] = stack[--depth];
                search.left[node] = ++exits;
            }
        }
    }
    return search;
}

uint32_t *flow_graph_postorder(struct arena *arena, const struct flow_graph *graph)
{
    return search_graph(arena, graph).left;
}

static bool descends(const struct search *search, uint32_t node, uint32_t ancestor)
{
    return search->entered[node] >= search->entered[ancestor] &&
           search->left[node] <= search->left[ancestor];
}

static uint32_t outermost(uint32_t *collapsed, uint32_t node)
{
    while (collapsed[node] != node)
        node = collapsed[node] = collapsed[collapsed[node]];
    return node;
}

/* Tarjan's loop nesting: inner loops first, each collapsed into its head once found. */
static void find_loops(struct arena *arena, struct flow_graph *graph, const struct search *search)
{
    uint32_t *collapsed = ARENA_ARRAY(arena, uint32_t, graph->count);
    index_vector pending = {0};
    for (uint32_t node = 0; node < graph->count; node++) {
        collapsed[node] = node;
        graph->nodes[node].loop = IR_NONE;
    }
    for (uint32_t i = graph->count; i-- > 0;) {
        uint32_t head = search->by_entry[i];
        VECTOR_PUSH(arena, &pending, head);
        while (pending.count) {
            const struct flow_node *member = &graph->nodes[VECTOR_POP(&pending)];
            VECTOR_EACH (predecessor, &member->predecessors) {
                uint32_t node = outermost(collapsed, *predecessor);
                if (node == head || !descends(search, node, head))
                    continue;
                collapsed[node] = graph->nodes[node].loop = head;
                VECTOR_PUSH(arena, &pending, node);
            }
        }
    }
}

void flow_graph_order(struct arena *arena, struct flow_graph *graph)
{
    struct search search = search_graph(arena, graph);
    find_loops(arena, graph, &search);
    /* Each node reserves room behind itself for its loop, in reverse postorder. */
    uint32_t *inside = ARENA_ARRAY(arena, uint32_t, graph->count);
    uint32_t *next_rank = ARENA_ARRAY(arena, uint32_t, graph->count + 1);
    for (uint32_t i = 0; i < graph->count; i++) {
        uint32_t node = search.postorder[i];
        if (graph->nodes[node].loop != IR_NONE)
            inside[graph->nodes[node].loop] += inside[node] + 1;
    }
    graph->order = ARENA_ARRAY(arena, uint32_t, graph->count);
    for (uint32_t i = graph->count; i-- > 0;) {
        uint32_t node = search.postorder[i], loop = graph->nodes[node].loop;
        uint32_t *rank = &next_rank[loop == IR_NONE ? graph->count : loop];
        graph->order[graph->nodes[node].rank = *rank] = node;
        next_rank[node] = *rank + 1;
        graph->nodes[node].last_rank = *rank + inside[node];
        *rank += inside[node] + 1;
    }
    for (uint32_t node = 0; node < graph->count; node++)
        VECTOR_EACH (successor, &graph->nodes[node].successors)
            if (graph->nodes[*successor].rank <= graph->nodes[node].rank)
                graph->nodes[*successor].is_loop_head = true;
}

struct flow_graph *flow_graph_of_function(struct arena *arena, const struct ir_function *function)
{
    struct flow_graph *graph = flow_graph_new(arena, function->blocks.count);
    for (uint32_t i = 0; i < graph->count; i++) {
        const struct ir_block *block = &function->blocks.items[i];
        graph->nodes[i].predecessors = block->predecessors;
        VECTOR_RESERVE(arena, &graph->nodes[i].successors, block->successors.count);
        VECTOR_EACH (edge, &block->successors)
            VECTOR_PUSH(arena, &graph->nodes[i].successors, edge->block);
    }
    flow_graph_order(arena, graph);
    return graph;
}

bool flow_in_loop(const struct flow_graph *graph, uint32_t node, uint32_t head)
{
    while (node != IR_NONE && graph->nodes[node].rank > graph->nodes[head].rank)
        node = graph->nodes[node].loop;
    return node == head;
}

/* Kosaraju's second pass meets the components sources first, so it fills from the back. */
struct flow_components flow_graph_components(struct arena *arena, const struct flow_graph *graph)
{
    struct search search = search_graph(arena, graph);
    uint32_t count = graph->count, filled = count;
    struct flow_components found = {0, ARENA_ARRAY(arena, uint32_t, count),
                                    ARENA_ARRAY(arena, uint32_t, count),
                                    ARENA_ARRAY(arena, uint32_t, count + 1)};
    for (uint32_t i = count; i-- > 0;) {
        uint32_t root = search.postorder[i];
        if (found.of_node[root])
            continue;
        found.of_node[root] = ++found.count;
        found.members[--filled] = root;
        for (uint32_t next = filled + 1; next-- > filled;)
            VECTOR_EACH (predecessor, &graph->nodes[found.members[next]].predecessors)
                if (!found.of_node[*predecessor]) {
                    found.of_node[*predecessor] = found.count;
                    found.members[--filled] = *predecessor;
                }
    }
    for (uint32_t i = count; i-- > 0;) {
        uint32_t *component = &found.of_node[found.members[i]];
        *component = found.count - *component;
        found.starts[*component] = i;
    }
    found.starts[found.count] = count;
    return found;
}
