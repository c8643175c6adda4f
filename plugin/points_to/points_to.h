/* Inclusion-based points-to for a whole unit, with the call graph, mod/ref and escape that follow
 * from it. Its answers are sound: unknown code may do all that C lets it do. Only symbols of
 * IR_STATIC linkage are hidden from that code. Null is not tracked, so any pointer may also be
 * null. doc/points-to.md lists what is assumed of the program. */
#ifndef PHIAL_POINTS_TO_POINTS_TO_H
#define PHIAL_POINTS_TO_POINTS_TO_H

#include "points_to/constraints.h"

struct points_to;

#define POINTS_TO_NO_BUDGET UINT64_MAX

struct points_to_options {
    uint64_t step_budget;    /* 0 for one in proportion to the unit */
    bool call_site_contexts; /* two call sites for variables, one for the heap */
    bool is_coarse;          /* see constraints_coarsen */
};

/* The result is read-only, so threads may share it. */
struct points_to *points_to_solve(const struct ir_unit *unit, const struct model *const *models,
                                  struct points_to_options options);
void points_to_free(struct points_to *points_to);

/* Objects, numbered from 0. */

uint32_t points_to_object_count(const struct points_to *points_to);
const struct points_to_object *points_to_object(const struct points_to *points_to, uint32_t object);
/* The object of an IR_LOCAL or IR_SYMBOL operand. */
uint32_t points_to_object_of(const struct points_to *points_to, const struct ir_function *function,
                             struct ir_operand address);
/* "table", "parse::buffer", "malloc@parse:12", "\"text\"" or "<unknown>". */
const char *points_to_object_name(struct arena *arena, const struct points_to *points_to,
                                  uint32_t object);
/* The object's name, then "+8" for an offset, "+8/24" with a stride, or "+?" for anywhere. */
const char *points_to_location_name(struct arena *arena, const struct points_to *points_to,
                                    struct points_to_location location);
/* Whether unknown code may hold its address. If so, a pointer to object 0 may point to it. */
bool points_to_escapes(const struct points_to *points_to, uint32_t object);

/* Pointers. */

/* Replaces the heap vector `targets` with what the operand may point to, sorted by object, stride
 * and offset; so object 0 comes first. */
void points_to_targets(const struct points_to *points_to, const struct ir_function *function,
                       struct ir_operand operand, points_to_location_vector *targets);
/* The same for the pointers stored in `size` bytes at `location`. */
void points_to_contents(const struct points_to *points_to, struct points_to_location location,
                        int64_t size, points_to_location_vector *targets);

/* `size` bytes at `address` + `offset`; with IR_UNKNOWN_SIZE, any part of the object. */
struct points_to_access {
    const struct ir_function *function;
    struct ir_operand address;
    int64_t offset, size;
};

/* False only if the two never share a byte of a live object. True if either has no target. */
bool points_to_may_alias(const struct points_to *points_to, struct points_to_access a,
                         struct points_to_access b);

/* Calls. `call` is the number of an IR_CALL instruction. */

struct call_targets {
    const uint32_t *symbols; /* rising */
    uint32_t count;
    bool is_complete; /* it can reach nothing else */
};

struct call_targets points_to_callees(const struct points_to *points_to,
                                      const struct ir_function *function, uint32_t call);

/* Whether the call, or anything that it runs, may write the global `variable`. */
bool points_to_call_writes_global(const struct points_to *points_to,
                                  const struct ir_function *function, uint32_t call,
                                  uint32_t variable);

enum points_to_effect {
    POINTS_TO_READS,
    POINTS_TO_WRITES, /* releasing an object writes all of it */
};

/* Whether the call, or anything that it runs, may have that effect on the memory. */
bool points_to_call_affects(const struct points_to *points_to, const struct ir_function *function,
                            uint32_t call, enum points_to_effect effect,
                            struct points_to_access memory);
/* The same of unknown code and the functions that it can call: another thread, or a handler. */
bool points_to_unknown_code_affects(const struct points_to *points_to, enum points_to_effect effect,
                                    struct points_to_access memory);

struct points_to_reach {
    bool runs_unknown_code; /* whose effects come on top of the words listed */
    bool is_unbounded;      /* there were too many words to keep: it may affect anything */
};

/* Replaces the heap vector `words` with those that the function and its callees may affect, sorted
 * as targets are. A NULL function stands for unknown code. */
struct points_to_reach points_to_effects(const struct points_to *points_to,
                                         const struct ir_function *function,
                                         enum points_to_effect effect,
                                         points_to_location_vector *words);

/* How it was solved. */

enum points_to_precision {
    POINTS_TO_EXACT,     /* the least solution of the rules in constraints.h */
    POINTS_TO_COARSENED, /* in some objects, arithmetic came to lead anywhere */
    POINTS_TO_ABSORBED,  /* over budget: a set that holds object 0 may omit escaped objects */
    POINTS_TO_WIDENED,   /* large sets were also made to escape */
};

struct points_to_statistics {
    uint8_t precision;
    uint32_t constraints, nodes, locations, collapsed_nodes, contexts;
    uint32_t crowded_objects, widened_sets, unbounded_functions;
    uint64_t steps, step_budget;
};

struct points_to_statistics points_to_statistics(const struct points_to *points_to);
const struct constraints *points_to_constraints(const struct points_to *points_to);
/* points_to_targets for a node of the constraints. */
void points_to_node_targets(const struct points_to *points_to, uint32_t node,
                            points_to_location_vector *targets);

#endif
