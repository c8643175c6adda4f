/* The solver's state, which the queries then read. Private to this folder.
 *
 * Locations are numbered as they turn up, `?` being 0, and sets hold those numbers. The solver's
 * first nodes are those of the constraints; after them come the words of memory and, with
 * call-site contexts, the copies of bodies. Nodes on a cycle of copies are merged into one. */
#ifndef PHIAL_POINTS_TO_SOLUTION_H
#define PHIAL_POINTS_TO_SOLUTION_H

#include "points_to/points_to.h"
#include "support/bitset.h"

#define UNKNOWN_LOCATION 0

enum use_kind {
    USE_MOVE,
    USE_LOAD,
    USE_STORE,
    USE_CALL, /* `other` is a site */
    USE_ESCAPE,
};

/* What to do with each address that reaches a node. */
struct use {
    uint32_t kind, other;
    int32_t offset, amount; /* `amount` is a size or a stride */
};

struct node {
    struct bitset targets;
    struct bitset pending; /* the targets that its uses and successors have not seen */
    struct bitset successors;
    VECTOR_OF(struct use) uses;
    uint32_t parent; /* itself, unless it was merged */
    bool is_queued;
};

/* As a word of memory, a location has a node that stores go into and one that loads come out of.
 * They differ only with a stride, or all the words that it overlaps would flow into each other. */
struct location_state {
    struct points_to_location location;
    uint32_t in, out;
};

struct object_state {
    struct points_to_object object;
    index_vector locations;
    index_vector strided_words;
    uint32_t body;  /* or IR_NONE */
    uint32_t moves; /* the locations that pointer arithmetic has made */
    bool has_escaped, is_crowded;
};

/* A body under one context: the last two calls, each IR_NONE if there was none. */
struct instance {
    uint32_t body, first_node;
    uint32_t context[2];
    ir_place entered_at;
};

struct site {
    uint32_t instance, call;
};

struct effect_set {
    struct bitset words;
    bool touches_escaped; /* `?` is among the words, or a word of an escaped object is */
    bool is_unbounded;    /* `words` was dropped: use those of the whole unit */
};

struct effects {
    struct effect_set sets[2]; /* by enum points_to_effect */
    bool runs_unknown_code;
};

/* What the calls through one set of targets reach. */
struct callee_set {
    struct call_targets targets;
    uint32_t node; /* one that holds those targets */
};

struct points_to {
    struct arena arena;
    const struct ir_unit *unit;
    struct points_to_options options;
    struct points_to_statistics statistics;
    struct constraints constraints;

    VECTOR_OF(struct node) nodes;
    VECTOR_OF(struct object_state) objects;
    VECTOR_OF(struct location_state) locations;
    struct table location_index;
    VECTOR_OF(uint64_t) escaped_locations; /* a dense bit set, without `?` */
    index_vector queue;
    struct bitset fresh, delta; /* scratch */
    uint64_t edge_count;

    VECTOR_OF(struct instance) instances;
    uint32_t instances_built;
    bool *is_entered; /* by body: it has an instance */
    VECTOR_OF(struct site) sites;
    struct table instance_index;
    struct map heap_copies;

    uint32_t *call_sets; /* by call: an index into callee_sets */
    VECTOR_OF(struct callee_set) callee_sets;
    uint32_t *summary_of; /* for each body, then for each callee set */
    struct effects *summaries;
    struct effects unknown_code, whole_unit;
};

static inline uint32_t solution_find(const struct points_to *points_to, uint32_t node)
{
    while (points_to->nodes.items[node].parent != node)
        node = points_to->nodes.items[node].parent;
    return node;
}

static inline const struct bitset *solution_targets(const struct points_to *points_to,
                                                    uint32_t node)
{
    return &points_to->nodes.items[solution_find(points_to, node)].targets;
}

static inline bool solution_has_unknown(const struct bitset *set)
{
    return set->count && !set->items[0].position && set->items[0].bits & 1;
}

static inline const struct constraint_body *solution_body(const struct points_to *points_to,
                                                          const struct ir_function *function)
{
    const struct constraints *constraints = &points_to->constraints;
    return &constraints->bodies.items[constraints->symbol_bodies.items[function->symbol]];
}

/* solver.c */
void solver_run(struct points_to *points_to);
uint32_t solver_add_nodes(struct points_to *points_to, uint32_t count);
uint32_t solver_add_object(struct points_to *points_to, struct points_to_object object);
uint32_t solver_location(struct points_to *points_to, struct points_to_location location);
void solver_add_constraint(struct points_to *points_to, struct constraint constraint);
void solver_add_use(struct points_to *points_to, uint32_t node, struct use use);
/* Does nothing if either node is IR_NONE. */
void solver_add_edge(struct points_to *points_to, uint32_t from, uint32_t to);
/* bitset_unite in time that follows the size of `more`, which is often far the smaller. If `fresh`
 * is given, what was new is appended to it; it must have the room. */
void solver_merge(struct arena *arena, struct bitset *set, const struct bitset *more,
                  struct bitset *fresh);
/* Removes from `set` the locations that `?` stands for. */
void solver_drop_escaped(const struct points_to *points_to, struct bitset *set);

/* cycles.c: merges the nodes of each cycle, and refills the queue in topological order. */
void cycles_collapse(struct points_to *points_to);

/* calls.c */
void calls_start(struct points_to *points_to);
/* Builds the instances asked for since the last time; false if there were none. */
bool calls_build_instances(struct points_to *points_to);
/* Asks for one function that nothing called, so that it has facts too; false if none is left. */
bool calls_enter_uncalled(struct points_to *points_to, uint32_t *next_body);
void calls_bind(struct points_to *points_to, uint32_t site, uint32_t object);
void calls_bind_unknown_caller(struct points_to *points_to, uint32_t body);

/* effects.c */
void effects_compute(struct points_to *points_to);
uint64_t solution_hash_set(const struct bitset *set);
/* A NULL function stands for unknown code. */
const struct effects *solution_effects(const struct points_to *points_to,
                                       const struct ir_function *function);

/* points_to.c */
int solution_compare_locations(const void *left, const void *right);
void solution_sort(points_to_location_vector *locations);

/* Some bytes at each of a set of locations or, if `set` is NULL, at the one in `only`. */
struct region {
    const struct bitset *set;
    struct points_to_location only;
    int64_t offset, size;
};

struct region region_of_access(const struct points_to *points_to, struct points_to_access access);
bool region_is_empty(const struct region *region);
/* Yields each location, moved by the offset. The cursor starts zeroed. */
bool region_next(const struct points_to *points_to, const struct region *region,
                 struct bitset_cursor *cursor, struct points_to_location *location);
bool region_covers(const struct points_to *points_to, const struct region *region,
                   struct points_to_location location, int64_t size);

#endif
