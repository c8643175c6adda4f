/* The flow graph and the solver, against brute force on seeded graphs. */
#include "flow/solver.h"
#include "suite.h"

enum {
    MOST_NODES = 14,
    ROUNDS = 400,
};

static struct flow_graph *random_graph(struct arena *arena, uint64_t *seed)
{
    uint32_t count = 1 + test_random(seed, MOST_NODES);
    struct flow_graph *graph = flow_graph_new(arena, count);
    for (uint32_t i = test_random(seed, 2 * count); i > 0; i--) {
        uint32_t from = test_random(seed, count);
        flow_graph_add_edge(arena, graph, from, test_random(seed, count));
    }
    flow_graph_order(arena, graph);
    return graph;
}

/* For each node, a mask of those that it leads to, itself included. */
static void find_reach(const struct flow_graph *graph, uint32_t reach[MOST_NODES])
{
    for (uint32_t node = 0; node < MOST_NODES; node++)
        reach[node] = 1U << node;
    for (uint32_t round = 0; round < graph->count; round++)
        for (uint32_t node = 0; node < graph->count; node++)
            VECTOR_EACH (successor, &graph->nodes[node].successors)
                reach[node] |= reach[*successor];
}

START_TEST(only_edges_that_close_a_loop_lead_back)
{
    uint64_t seed = 1;
    for (int round = 0; round < ROUNDS; round++) {
        struct arena arena = {0};
        const struct flow_graph *graph = random_graph(&arena, &seed);
        uint32_t reach[MOST_NODES];
        find_reach(graph, reach);
        for (uint32_t node = 0; node < graph->count; node++) {
            ck_assert_uint_eq(graph->order[graph->nodes[node].rank], node);
            VECTOR_EACH (successor, &graph->nodes[node].successors)
                if (graph->nodes[*successor].rank <= graph->nodes[node].rank)
                    ck_assert(graph->nodes[*successor].is_loop_head &&
                              reach[*successor] >> node & 1);
        }
        arena_free(&arena);
    }
}

/* 0 -> 1 -> 5, with the loop 1 -> 2 -> 4 -> 1 around the loop 2 -> 3 -> 2. */
static struct flow_graph *nested_loops(struct arena *arena)
{
    static const uint32_t edges[][2] = {{0, 1}, {1, 5}, {1, 2}, {2, 4}, {2, 3}, {3, 2}, {4, 1}};
    struct flow_graph *graph = flow_graph_new(arena, 6);
    for (size_t i = 0; i < COUNT_OF(edges); i++)
        flow_graph_add_edge(arena, graph, edges[i][0], edges[i][1]);
    flow_graph_order(arena, graph);
    return graph;
}

START_TEST(a_loop_stands_together_before_its_exit)
{
    static const uint32_t loops[] = {IR_NONE, IR_NONE, 1, 2, 1, IR_NONE};
    struct arena arena = {0};
    const struct flow_graph *graph = nested_loops(&arena);
    for (uint32_t node = 0; node < graph->count; node++) {
        ck_assert_uint_eq(graph->order[node], node);
        ck_assert_uint_eq(graph->nodes[node].loop, loops[node]);
        ck_assert(flow_in_loop(graph, node, 1) == (node >= 1 && node <= 4));
        ck_assert(flow_in_loop(graph, node, 2) == (node == 2 || node == 3));
    }
    arena_free(&arena);
}

START_TEST(components_come_after_all_that_they_lead_to)
{
    uint64_t seed = 2;
    for (int round = 0; round < ROUNDS; round++) {
        struct arena arena = {0};
        const struct flow_graph *graph = random_graph(&arena, &seed);
        struct flow_components found = flow_graph_components(&arena, graph);
        uint32_t reach[MOST_NODES], listed = 0;
        bool agrees = true;
        find_reach(graph, reach);
        for (uint32_t a = 0; a < graph->count; a++) {
            uint32_t component = found.of_node[found.members[a]];
            agrees &= found.starts[component] <= a && a < found.starts[component + 1];
            listed |= 1U << found.members[a];
            for (uint32_t b = 0; b < graph->count; b++) {
                agrees &=
                    (found.of_node[a] == found.of_node[b]) == (reach[a] >> b & reach[b] >> a & 1);
                agrees &= !(reach[a] >> b & 1) || found.of_node[a] >= found.of_node[b];
            }
        }
        ck_assert(agrees && listed == (1U << graph->count) - 1);
        arena_free(&arena);
    }
}

START_TEST(a_long_path_needs_no_stack)
{
    struct arena arena = {0};
    struct flow_graph *graph = flow_graph_new(&arena, 300000);
    for (uint32_t node = 0; node < graph->count; node++)
        flow_graph_add_edge(&arena, graph, node, (node + 1) % graph->count);
    flow_graph_order(&arena, graph);
    ck_assert_uint_eq(graph->nodes[graph->count - 1].loop, 0);
    ck_assert_uint_eq(flow_graph_components(&arena, graph).count, 1);
    arena_free(&arena);
}

/* Each node adds itself to a mask. */
struct gathering {
    struct flow_problem problem;
    uint32_t entering[MOST_NODES], leaving[MOST_NODES], visits[MOST_NODES];
};

static void gather(void *context, uint32_t node)
{
    struct gathering *run = context;
    run->leaving[node] = run->entering[node] | 1U << node;
    run->visits[node]++;
}

static bool pass_on(void *context, uint32_t from, uint32_t edge, uint32_t to)
{
    struct gathering *run = context;
    const struct flow_node *node = &run->problem.graph->nodes[from];
    uint32_t before = run->entering[to];
    if (to != (run->problem.direction == FLOW_FORWARD ? node->successors : node->predecessors)
                  .items[edge])
        ck_abort_msg("edge %u of node %u does not lead to %u", edge, from, to);
    run->entering[to] |= run->leaving[from];
    return run->entering[to] != before;
}

START_TEST(the_solver_finds_the_least_fixed_point)
{
    uint64_t seed = 3;
    for (int round = 0; round < ROUNDS; round++) {
        struct arena arena = {0};
        const struct flow_graph *graph = random_graph(&arena, &seed);
        bool is_backward = round % 3 == 1, from_entry = round % 3 == 2;
        struct gathering run = {.problem = {graph, is_backward ? FLOW_BACKWARD : FLOW_FORWARD,
                                            from_entry, 0, &run, gather, pass_on}};
        uint32_t reach[MOST_NODES];
        find_reach(graph, reach);
        ck_assert(flow_solve(&run.problem));
        for (uint32_t node = 0; node < graph->count; node++) {
            uint32_t sources = 0;
            for (uint32_t other = 0; other < graph->count; other++)
                sources |= (reach[other] >> node & 1) << other;
            ck_assert_uint_eq(run.leaving[node], is_backward  ? reach[node]
                                                 : from_entry ? sources & reach[0]
                                                              : sources);
        }
        arena_free(&arena);
    }
}

START_TEST(loops_settle_first_and_the_budget_holds)
{
    struct arena arena = {0};
    const struct flow_graph *graph = nested_loops(&arena);
    struct gathering run = {.problem = {graph, FLOW_FORWARD, true, 0, &run, gather, pass_on}};
    ck_assert(flow_solve(&run.problem));
    ck_assert_uint_eq(run.visits[5], 1);
    run = (struct gathering){.problem = {graph, FLOW_FORWARD, true, 3, &run, gather, pass_on}};
    ck_assert(!flow_solve(&run.problem));
    ck_assert(run.visits[2] == 1 && !run.visits[3]);
    arena_free(&arena);
}

TEST_SUITE("graph", only_edges_that_close_a_loop_lead_back, a_loop_stands_together_before_its_exit,
           components_come_after_all_that_they_lead_to, a_long_path_needs_no_stack,
           the_solver_finds_the_least_fixed_point, loops_settle_first_and_the_budget_holds)
