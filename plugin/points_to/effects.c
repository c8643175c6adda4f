/* The call graph, and the words that each function may read and write, summed bottom-up over the
 * graph's components.
 *
 * Unknown code can call every function that has escaped, which would tie most of a unit into one
 * component. So it is kept out of the graph: a summary only notes that it runs such code. */
#include "flow/graph.h"
#include "points_to/solution.h"

#include <stdlib.h>

enum {
    LARGEST_SUMMARY = 256, /* in words of its bit set */
};

static int compare_numbers(const void *a, const void *b)
{
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

static struct call_targets list_callees(struct points_to *points_to, const struct bitset *targets)
{
    index_vector symbols = {0};
    uint32_t target;
    BITSET_EACH (target, targets) {
        const struct object_state *object =
            &points_to->objects.items[points_to->locations.items[target].location.object];
        if (object->body != IR_NONE)
            VECTOR_PUSH(&points_to->arena, &symbols, object->object.index);
    }
    if (symbols.count > 1)
        qsort(symbols.items, symbols.count, sizeof *symbols.items, compare_numbers);
    return (struct call_targets){symbols.items, symbols.count, !solution_has_unknown(targets)};
}

uint64_t solution_hash_set(const struct bitset *set)
{
    uint64_t hash = 0;
    VECTOR_EACH (word, set)
        hash = hash_mix(hash_mix(hash, word->bits), word->position);
    return hash;
}

/* Calls with equal targets share a set, so the graph does not grow as calls times targets. */
static void find_callee_sets(struct points_to *points_to)
{
    const struct constraints *constraints = &points_to->constraints;
    struct table index = {0};
    points_to->call_sets = ARENA_ARRAY(&points_to->arena, uint32_t, constraints->calls.count);
    for (uint32_t i = 0; i < constraints->calls.count; i++) {
        uint32_t node = constraints->calls.items[i].callee, id;
        const struct bitset *targets = solution_targets(points_to, node);
        struct table_probe probe = table_probe(&index, solution_hash_set(targets));
        bool is_known = false;
        while (!is_known && table_next(&index, &probe, &id))
            is_known = bitset_equal(
                targets, solution_targets(points_to, points_to->callee_sets.items[id].node));
        if (!is_known) {
            id = points_to->callee_sets.count;
            table_insert(&index, probe.hash, id);
            VECTOR_PUSH(NULL, &points_to->callee_sets, {list_callees(points_to, targets), node});
        }
        points_to->call_sets[i] = id;
    }
    table_free(&index);
}

/* Its nodes are the bodies, then the callee sets. */
static struct flow_graph *call_graph(struct arena *arena, const struct points_to *points_to)
{
    const struct constraints *constraints = &points_to->constraints;
    uint32_t bodies = constraints->bodies.count;
    struct flow_graph *graph = flow_graph_new(arena, bodies + points_to->callee_sets.count);
    uint32_t *last_caller = ARENA_ARRAY(arena, uint32_t, points_to->callee_sets.count);
    for (uint32_t body = 0; body < bodies; body++) {
        struct constraint_run calls = constraints->bodies.items[body].calls;
        for (uint32_t i = 0; i < calls.count; i++) {
            uint32_t set = points_to->call_sets[calls.first + i];
            if (last_caller[set] != body + 1)
                flow_graph_add_edge(arena, graph, body, bodies + set);
            last_caller[set] = body + 1;
        }
    }
    for (uint32_t set = 0; set < points_to->callee_sets.count; set++) {
        struct call_targets targets = points_to->callee_sets.items[set].targets;
        for (uint32_t i = 0; i < targets.count; i++)
            flow_graph_add_edge(arena, graph, bodies + set,
                                constraints->symbol_bodies.items[targets.symbols[i]]);
    }
    return graph;
}

static void add_access(struct points_to *points_to, struct effect_set *set,
                       const struct constraint_access *access)
{
    struct points_to_location words[LOCATION_MOST_WORDS];
    const struct bitset *targets = solution_targets(points_to, access->address);
    uint32_t target;
    if (solution_has_unknown(targets)) {
        bitset_assign(NULL, &points_to->delta, targets);
        solver_drop_escaped(points_to, &points_to->delta);
        targets = &points_to->delta;
    }
    BITSET_EACH (target, targets) {
        struct points_to_location location = points_to->locations.items[target].location;
        const struct object_state *object = &points_to->objects.items[location.object];
        if (!object->object.is_writable &&
            (access->writes || object->object.is_collapsed)) /* code and literals never change */
            continue;
        set->touches_escaped |= object->has_escaped;
        if (location.stride == 1) {
            bitset_add(NULL, &set->words, target);
            continue;
        }
        location = location_moved(&object->object, location, access->offset, 0);
        uint32_t count =
            location_words(location, access->size, points_to->constraints.word_size, words);
        for (uint32_t i = 0; i < count; i++)
            bitset_add(NULL, &set->words, solver_location(points_to, words[i]));
    }
}

static void add_effects(struct effects *effects, const struct effects *more)
{
    effects->runs_unknown_code |= more->runs_unknown_code;
    for (int i = 0; i < 2; i++) {
        solver_merge(NULL, &effects->sets[i].words, &more->sets[i].words, NULL);
        effects->sets[i].touches_escaped |= more->sets[i].touches_escaped;
        effects->sets[i].is_unbounded |= more->sets[i].is_unbounded;
    }
}

static void add_body(struct points_to *points_to, struct effects *effects,
                     const struct constraint_body *body)
{
    const struct constraint_access *recent[64] = {0};
    for (uint32_t i = 0; i < body->accesses.count; i++) {
        const struct constraint_access *access =
            &points_to->constraints.accesses.items[body->accesses.first + i];
        const struct constraint_access **same =
            &recent[hash_mix(access->address, (uint64_t)access->offset << 32 | access->writes) %
                    COUNT_OF(recent)];
        if (*same && (*same)->address == access->address && (*same)->offset == access->offset &&
            (*same)->size == access->size && (*same)->writes == access->writes)
            continue;
        *same = access;
        add_access(points_to, &effects->sets[access->writes], access);
    }
}

/* Moves the sets of `scratch` into the arena, unless they are too large. */
static struct effects keep_effects(struct points_to *points_to, struct effects *scratch,
                                   uint32_t largest)
{
    struct effects kept = *scratch;
    for (int i = 0; i < 2; i++) {
        struct effect_set *set = &kept.sets[i];
        set->is_unbounded |= set->words.count > largest;
        set->words = (struct bitset){0};
        if (!set->is_unbounded)
            bitset_assign(&points_to->arena, &set->words, &scratch->sets[i].words);
        scratch->sets[i] = (struct effect_set){.words = scratch->sets[i].words};
        scratch->sets[i].words.count = 0;
    }
    scratch->runs_unknown_code = false;
    return kept;
}

/* Drops the frame of a function that is not recursive: it is gone when the call returns. */
static void drop_frame(const struct points_to *points_to, struct effects *effects,
                       const struct constraint_body *body)
{
    for (uint32_t i = 0; body->function && i < body->function->locals.count; i++) {
        const struct object_state *local = &points_to->objects.items[body->first_local + i];
        if (local->has_escaped || effects->runs_unknown_code)
            continue;
        VECTOR_EACH (location, &local->locations)
            for (int effect = 0; effect < 2; effect++)
                bitset_remove(&effects->sets[effect].words, *location);
    }
}

static void free_effects(struct effects *effects)
{
    for (int i = 0; i < 2; i++)
        VECTOR_FREE(&effects->sets[i].words);
}

void effects_compute(struct points_to *points_to)
{
    const struct constraints *constraints = &points_to->constraints;
    uint32_t bodies = constraints->bodies.count;
    struct arena arena = {0};
    struct effects sum = {0}, whole = {0};
    find_callee_sets(points_to);
    const struct flow_graph *graph = call_graph(&arena, points_to);
    struct flow_components components = flow_graph_components(&arena, graph);
    points_to->summaries = ARENA_ARRAY(&points_to->arena, struct effects, components.count);
    points_to->summary_of =
        arena_copy(&points_to->arena, components.of_node, graph->count * sizeof(uint32_t));

    for (uint32_t component = 0; component < components.count; component++) {
        const uint32_t *first = components.members + components.starts[component];
        const uint32_t *end = components.members + components.starts[component + 1];
        for (const uint32_t *node = first; node < end; node++)
            if (*node < bodies)
                add_body(points_to, &sum, &constraints->bodies.items[*node]);
            else if (!points_to->callee_sets.items[*node - bodies].targets.is_complete)
                sum.runs_unknown_code = true;
        add_effects(&whole, &sum);
        for (const uint32_t *node = first; node < end; node++)
            VECTOR_EACH (callee, &graph->nodes[*node].successors)
                add_effects(&sum, &points_to->summaries[components.of_node[*callee]]);
        if (end - first == 1 && *first < bodies)
            drop_frame(points_to, &sum, &constraints->bodies.items[*first]);
        points_to->summaries[component] = keep_effects(points_to, &sum, LARGEST_SUMMARY);
    }

    for (uint32_t body = 0; body < bodies; body++) {
        const struct effects *summary = &points_to->summaries[points_to->summary_of[body]];
        points_to->statistics.unbounded_functions +=
            summary->sets[0].is_unbounded || summary->sets[1].is_unbounded;
        if (points_to->objects.items[constraints->bodies.items[body].object].has_escaped)
            add_effects(&sum, summary);
    }
    for (int i = 0; i < 2; i++) {
        bitset_add(NULL, &sum.sets[i].words, UNKNOWN_LOCATION);
        sum.sets[i].touches_escaped = true;
        bitset_unite(NULL, &whole.sets[i].words, &sum.sets[i].words);
    }
    sum.runs_unknown_code = false;
    points_to->unknown_code = keep_effects(points_to, &sum, UINT32_MAX);
    points_to->whole_unit = keep_effects(points_to, &whole, UINT32_MAX);
    free_effects(&sum);
    free_effects(&whole);
    arena_free(&arena);
}

const struct effects *solution_effects(const struct points_to *points_to,
                                       const struct ir_function *function)
{
    if (!function)
        return &points_to->unknown_code;
    uint32_t body = points_to->constraints.symbol_bodies.items[function->symbol];
    return &points_to->summaries[points_to->summary_of[body]];
}
