/* Answers about calls: whom they reach, and what memory they affect. */
#include "points_to/solution.h"

static bool set_affects(const struct points_to *points_to, const struct effects *effects,
                        enum points_to_effect effect, struct points_to_location location,
                        int64_t size)
{
    const struct points_to_object *object = &points_to->objects.items[location.object].object;
    if (location.object == POINTS_TO_UNKNOWN_OBJECT)
        return effects->sets[effect].touches_escaped;
    if (!object->is_writable && (effect == POINTS_TO_WRITES || object->is_collapsed))
        return effect == POINTS_TO_READS; /* reads of literals are not recorded */
    if (effects->sets[effect].is_unbounded)
        effects = &points_to->whole_unit;
    struct region words = {.set = &effects->sets[effect].words,
                           .size = points_to->constraints.word_size};
    return region_covers(points_to, &words, location, size);
}

static bool summary_affects(const struct points_to *points_to, const struct effects *effects,
                            enum points_to_effect effect, const struct region *memory)
{
    struct points_to_location location;
    for (struct bitset_cursor cursor = {0}; region_next(points_to, memory, &cursor, &location);)
        if (set_affects(points_to, effects, effect, location, memory->size) ||
            (effects->runs_unknown_code &&
             set_affects(points_to, &points_to->unknown_code, effect, location, memory->size)))
            return true;
    return false;
}

static bool access_affects(const struct points_to *points_to,
                           const struct constraint_access *access, const struct region *memory)
{
    struct region accessed = {.set = solution_targets(points_to, access->address),
                              .offset = access->offset,
                              .size = access->size};
    struct points_to_location location;
    for (struct bitset_cursor cursor = {0}; region_next(points_to, memory, &cursor, &location);)
        if ((!access->writes || points_to->objects.items[location.object].object.is_writable) &&
            region_covers(points_to, &accessed, location, memory->size))
            return true;
    return false;
}

/* The first entry of `run` in `list` whose instruction is not before `wanted`. */
#define FIRST_AT(list, run, wanted)                                                                \
    first_at((const char *)(list).items, sizeof *(list).items,                                     \
             offsetof(__typeof__(*(list).items), instruction), run, wanted)

static uint32_t first_at(const char *items, size_t size, size_t offset, struct constraint_run run,
                         uint32_t wanted)
{
    uint32_t low = run.first, high = run.first + run.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (*(const uint32_t *)(items + middle * size + offset) < wanted)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The callee set of the instruction, or IR_NONE if its model says all that it does. */
static uint32_t callee_set_at(const struct points_to *points_to, const struct constraint_body *body,
                              uint32_t instruction)
{
    const struct constraints *constraints = &points_to->constraints;
    uint32_t call = FIRST_AT(constraints->calls, body->calls, instruction);
    return call < body->calls.first + body->calls.count &&
                   constraints->calls.items[call].instruction == instruction
               ? points_to->call_sets[call]
               : IR_NONE;
}

static bool call_affects(const struct points_to *points_to, const struct ir_function *function,
                         uint32_t call, enum points_to_effect effect, const struct region *memory)
{
    const struct constraints *constraints = &points_to->constraints;
    const struct constraint_body *body = solution_body(points_to, function);
    uint32_t set = callee_set_at(points_to, body, call);
    if (set != IR_NONE &&
        summary_affects(
            points_to,
            &points_to->summaries[points_to->summary_of[constraints->bodies.count + set]], effect,
            memory))
        return true;
    for (uint32_t i = FIRST_AT(constraints->accesses, body->accesses, call);
         i < body->accesses.first + body->accesses.count &&
         constraints->accesses.items[i].instruction == call;
         i++)
        if (constraints->accesses.items[i].writes == (effect == POINTS_TO_WRITES) &&
            access_affects(points_to, &constraints->accesses.items[i], memory))
            return true;
    return false;
}

struct call_targets points_to_callees(const struct points_to *points_to,
                                      const struct ir_function *function, uint32_t call)
{
    const struct constraints *constraints = &points_to->constraints;
    uint32_t symbol = ir_callee(&function->instructions.items[call]);
    if (symbol == IR_NONE) {
        uint32_t set = callee_set_at(points_to, solution_body(points_to, function), call);
        return points_to->callee_sets.items[set].targets;
    }
    return (struct call_targets){
        &constraints->objects.items[constraints->symbol_objects.items[symbol]].index, 1,
        points_to->unit->symbols.items[symbol].linkage != IR_WEAK};
}

bool points_to_call_writes_global(const struct points_to *points_to,
                                  const struct ir_function *function, uint32_t call,
                                  uint32_t variable)
{
    struct region all = {.only = {points_to->constraints.symbol_objects.items[variable], 0, 1},
                         .size = IR_UNKNOWN_SIZE};
    return call_affects(points_to, function, call, POINTS_TO_WRITES, &all);
}

bool points_to_call_affects(const struct points_to *points_to, const struct ir_function *function,
                            uint32_t call, enum points_to_effect effect,
                            struct points_to_access memory)
{
    struct region region = region_of_access(points_to, memory);
    return region_is_empty(&region) || call_affects(points_to, function, call, effect, &region);
}

bool points_to_unknown_code_affects(const struct points_to *points_to, enum points_to_effect effect,
                                    struct points_to_access memory)
{
    struct region region = region_of_access(points_to, memory);
    return region_is_empty(&region) ||
           summary_affects(points_to, &points_to->unknown_code, effect, &region);
}

struct points_to_reach points_to_effects(const struct points_to *points_to,
                                         const struct ir_function *function,
                                         enum points_to_effect effect,
                                         points_to_location_vector *words)
{
    const struct effects *effects = solution_effects(points_to, function);
    uint32_t word;
    words->count = 0;
    BITSET_EACH (word, &effects->sets[effect].words)
        VECTOR_PUSH(NULL, words, points_to->locations.items[word].location);
    solution_sort(words);
    return (struct points_to_reach){effects->runs_unknown_code, effects->sets[effect].is_unbounded};
}
