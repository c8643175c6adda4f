/* A directed graph to iterate over, with the order that suits iteration: every edge leads forward
 * but those that close a loop, and a loop's nodes stand together, before what follows the loop. */
#ifndef PHIAL_FLOW_GRAPH_H
#define PHIAL_FLOW_GRAPH_H

#include "ir/ir.h"

struct flow_node {
    index_vector successors, predecessors;
    uint32_t rank;      /* its position in `order` */
    uint32_t last_rank; /* of the loop that it heads, or its own */
    uint32_t loop;      /* the head of the innermost loop around it, itself aside, or IR_NONE */
    bool is_loop_head;  /* the target of an edge that does not lead forward */
};

struct flow_graph {
    uint32_t count;
    struct flow_node *nodes;
    uint32_t *order;
};

/* Add the edges, then call flow_graph_order, which starts from node 0 and covers every node. */
struct flow_graph *flow_graph_new(struct arena *arena, uint32_t count);
void flow_graph_add_edge(struct arena *arena, struct flow_graph *graph, uint32_t from, uint32_t to);
void flow_graph_order(struct arena *arena, struct flow_graph *graph);

/* The ordered graph of a function's blocks, with their edges in the same positions. */
struct flow_graph *flow_graph_of_function(struct arena *arena, const struct ir_function *function);

/* By node: its number in a depth-first postorder. */
uint32_t *flow_graph_postorder(struct arena *arena, const struct flow_graph *graph);

bool flow_in_loop(const struct flow_graph *graph, uint32_t node, uint32_t head);

/* Strongly connected components, each after all that it leads to. Component c is
 * members[starts[c]] up to members[starts[c + 1]]. */
struct flow_components {
    uint32_t count;
    uint32_t *of_node, *members, *starts;
};

struct flow_components flow_graph_components(struct arena *arena, const struct flow_graph *graph);

#endif
