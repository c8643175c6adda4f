/* Finds pointer faults: searches function by function, callees first, for summaries and candidates,
 * and then has a witness settle each candidate.
 *
 * The work comes in components: sets of symbols that depend on each other, numbered so that each
 * comes after all that it depends on. Threads may analyse different components at once, provided
 * that those they depend on are done; the results do not depend on the order. */
#ifndef PHIAL_ENGINE_ENGINE_H
#define PHIAL_ENGINE_ENGINE_H

#include "flow/graph.h"
#include "memory/probe.h"
#include "points_to/points_to.h"
#include "summary/summary.h"
#include "support/bitset.h"

struct engine_input {
    const struct ir_unit *unit;
    const struct model *const *models;
    const struct points_to *points_to; /* may be NULL: see engine_wants_points_to */
    struct judge judge;
    bool only_called_are_summarised;
    bool const_is_not_kept; /* level 2: an unknown function does not keep a pointer to const */
};

struct engine;

/* Whether points-to could resolve a call in this unit that would otherwise stay unknown. */
bool engine_wants_points_to(const struct ir_unit *unit);

struct engine *engine_new(struct engine_input input);
void engine_free(struct engine *engine);

/* Over symbols: an edge leads from each to those whose summaries its analysis may read. */
const struct flow_graph *engine_dependencies(const struct engine *engine);
const struct flow_components *engine_components(const struct engine *engine);

/* Changes when the engine's view of a global does: whether anything writes it or takes its address.
 * Its only other facts about the whole unit are points_to_callees and
 * points_to_call_writes_global. */
uint64_t engine_symbol_facts(const struct engine *engine, uint32_t symbol);

/* Both phases, for every component. */
void engine_analyse(struct engine *engine, struct fault_sink *sink);

/* The first phase gives the component's functions their summaries and their candidates. */
void engine_search_component(struct engine *engine, uint32_t component, struct fault_sink *sink);
/* The second, once every search is done, reports the candidates that have a witness. Adds the
 * functions that the witnesses read to the heap set `consulted`, unless that is NULL. */
void engine_settle_component(const struct engine *engine, uint32_t component,
                             struct fault_sink *sink, struct bitset *consulted);

/* The same for one function of `part`, whose unit is that of `whole` with some bodies left out. A
 * candidate is dropped if those bodies refute it. */
void engine_settle_part(const struct engine *part, const struct engine *whole,
                        const struct ir_function *function, struct fault_sink *sink);

/* By symbol, once every search is done: whether it, or anything that it depends on, calls unknown
 * code or has a body that gave no summary. */
bool *engine_find_vague(const struct engine *engine, struct arena *arena);

/* NULL if the function has no body, has not been analysed, or gave no usable summary. */
const struct summary *engine_summary(const struct engine *engine, uint32_t symbol);
/* Supplies a summary from elsewhere, which must outlive the engine. It is used at calls in place
 * of an unknown function's model, or in place of analysing the symbol's component. */
void engine_set_summary(struct engine *engine, uint32_t symbol, const struct summary *summary);

#endif
