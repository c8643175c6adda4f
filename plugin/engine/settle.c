#include "engine/settle.h"

#include "engine/inquiry.h"

struct settler {
    struct witness_finder *finder, *objector;
    const struct ir_function *function;
    const struct candidate *end;
    struct fault_sink *sink;
};

/* Within a level, a fault that needs no special count of rounds is the easier to see. */
static int rank_of(assumption_set assumptions)
{
    assumption_set rounds = ASSUMPTION_BIT(ASSUME_REPEAT) | ASSUMPTION_BIT(ASSUME_EMPTY_LOOP);
    int level = verdict_level(assumptions);
    return 2 * level + (level == 1 && (assumptions & rounds));
}

/* A call that uses freed memory and then frees it again is reported for the use. */
static bool has_rival_use(const struct candidate *release, const struct candidate *end)
{
    for (const struct candidate *other = release + 1; other < end && other->group == release->group;
         other++)
        if (release->fault.probe.kind == PROBE_RELEASE &&
            other->instruction == release->instruction && other->fault.probe.kind != PROBE_RELEASE)
            return true;
    return false;
}

static struct witness witness_of(const struct settler *settler, const struct candidate *candidate,
                                 struct arena *stories)
{
    bool must_be_first = has_rival_use(candidate, settler->end);
    struct witness witness =
        inquiry_find(settler->finder, settler->function, candidate, must_be_first, stories);
    if (settler->objector && verdict_level(witness.assumptions) != LEVEL_SILENT) {
        struct witness objection =
            inquiry_find(settler->objector, settler->function, candidate, must_be_first, stories);
        if (verdict_level(objection.assumptions) == LEVEL_SILENT)
            witness = objection;
    }
    if (settler->sink->verdicts)
        witness_trace(settler->finder, settler->function, candidate, &witness,
                      settler->sink->verdicts);
    return witness;
}

/* Returns the start of the next group. */
static const struct candidate *settle_group(const struct settler *settler,
                                            const struct candidate *first)
{
    struct fault_sink *sink = settler->sink;
    struct arena stories = {0};
    const struct candidate *best = NULL, *next = first;
    struct witness best_witness = {ASSUMPTION_BIT(ASSUME_IMPOSSIBLE), {0}};
    for (; next < settler->end && next->group == first->group; next++) {
        if (rank_of(best_witness.assumptions) == rank_of(0) ||
            !sink->wants(sink, next->fault.check))
            continue;
        struct witness witness = witness_of(settler, next, &stories);
        if (rank_of(witness.assumptions) < rank_of(best_witness.assumptions)) {
            best = next;
            best_witness = witness;
        }
    }
    if (best)
        sink->report(sink, settler->function, &best->fault, &best_witness);
    arena_free(&stories);
    return next;
}

void settle_function(struct settlement settlement, const struct ir_function *function,
                     const candidate_vector *candidates)
{
    if (!candidates->count)
        return;
    struct settler settler = {witness_finder_new(settlement.input),
                              settlement.objector ? witness_finder_new(settlement.objector) : NULL,
                              function, candidates->items + candidates->count, settlement.sink};
    for (const struct candidate *group = candidates->items; group < settler.end;)
        group = settle_group(&settler, group);
    settlement.sink->witness_steps += witness_steps(settler.finder);
    if (settlement.consulted)
        bitset_unite(NULL, settlement.consulted, witness_consulted(settler.finder));
    witness_finder_free(settler.finder);
    if (settler.objector)
        witness_finder_free(settler.objector);
}
