#include "search/ledger.h"

#include <string.h>

enum {
    MOST_CAUSES = 3, /* for one check at one instruction */
    MOST_LOSSES_IN_GROUP = 8,
};

struct shelf {
    candidate_vector candidates;
    struct map positions; /* by the keys that `keep` is given */
};

struct ledger {
    struct shelf found, postponed;
};

static struct ledger *ledger_of(struct run *run)
{
    if (!run->ledger)
        run->ledger = ARENA_NEW(&run->arena, struct ledger);
    return run->ledger;
}

static const struct event *probe_cause(const struct probe *probe)
{
    return probe->target.status >= OBJECT_RELEASED ? probe->target.end : probe->target.birth;
}

/* All uses of one freed object or of one null get a single warning. */
static uint64_t group_of(const struct fault *fault)
{
    const struct target *target = &fault->probe.target;
    const struct event *cause = probe_cause(&fault->probe);
    if (target->status >= OBJECT_RELEASED && cause)
        return hash_mix(cause->place, 0);
    if (target->kind == TARGET_NULL && cause && cause->kind != EVENT_ALLOCATED)
        return hash_mix(cause->place, (uint64_t)1 << 32);
    bool is_invalid = target->kind == TARGET_UNDEFINED || target->kind == TARGET_NULL;
    uint64_t where = is_invalid && fault->name
                         ? hash_bytes(fault->name, strlen(fault->name))
                         : hash_mix(fault->place, cause ? (uint64_t)cause->place << 32 : 0);
    return hash_mix(where, (uint64_t)fault->check + 2);
}

static uint32_t cause_of(const struct run *run, const struct fault *fault)
{
    const struct event *cause = probe_cause(&fault->probe);
    return cause && cause->body == run->function ? cause->instruction : IR_NONE;
}

/* Keeps up to `most` different candidates under one key. */
static void keep(struct run *run, struct shelf *shelf, struct candidate candidate, uint64_t key,
                 uint32_t most)
{
    for (uint32_t turn = 0; turn < most; turn++) {
        uint32_t *at = map_at(&shelf->positions, key << 8 | turn);
        if (*at == MAP_MISSING) {
            *at = shelf->candidates.count;
            VECTOR_PUSH(&run->arena, &shelf->candidates, candidate);
            return;
        }
        const struct candidate *known = &shelf->candidates.items[*at];
        if (known->instruction == candidate.instruction && known->cause == candidate.cause &&
            known->group == candidate.group && known->fault.place == candidate.fault.place)
            return;
    }
}

void ledger_add(struct run *run, const struct fault *fault)
{
    keep(run, &ledger_of(run)->found,
         (struct candidate){*fault, run->at, cause_of(run, fault), group_of(fault)},
         (uint64_t)run->at << 8 | (uint8_t)fault->check, MOST_CAUSES);
}

void ledger_add_loss(struct run *run, const struct fault *fault, uint32_t instruction,
                     bool came_round)
{
    ir_place birth = fault->probe.target.birth->place;
    uint64_t group = (uint64_t)1 << 48 | birth;
    struct ledger *ledger = ledger_of(run);
    keep(run, came_round ? &ledger->postponed : &ledger->found,
         (struct candidate){*fault, instruction, cause_of(run, fault), group}, group,
         MOST_LOSSES_IN_GROUP);
}

static const char *copied(struct arena *arena, const char *string)
{
    return string ? string_copy(arena, string, strlen(string)) : NULL;
}

static void copy_events(struct arena *arena, struct target *target)
{
    target->birth = event_copy(arena, target->birth);
    target->end = event_copy(arena, target->end);
    target->use = event_copy(arena, target->use);
}

/* The other strings of a fault belong to the unit, its models or its summaries. */
static struct candidate candidate_copy(struct arena *arena, const struct candidate *original)
{
    struct fault fault = original->fault;
    fault.name = copied(arena, fault.name);
    fault.other_name = copied(arena, fault.other_name);
    fault.accessed = copied(arena, fault.accessed);
    fault.member = copied(arena, fault.member);
    fault.probe.inner = event_copy(arena, fault.probe.inner);
    copy_events(arena, &fault.probe.target);
    copy_events(arena, &fault.probe.other);
    return (struct candidate){fault, original->instruction, original->cause, original->group};
}

static bool is_release_at(const struct candidate *candidate, uint32_t instruction)
{
    return candidate->instruction == instruction && candidate->fault.probe.kind == PROBE_RELEASE;
}

/* Groups come in the order of their first candidates. If one call may use a dead object or free it
 * again, the second says more, and leads its group. */
static void hand_over(struct run *run, candidate_vector *candidates, struct arena *arena)
{
    const candidate_vector *found = &run->ledger->found.candidates;
    uint32_t *next = ARENA_ARRAY(&run->arena, uint32_t, found->count);
    struct map firsts = {0};
    for (uint32_t at = found->count; at-- > 0;) {
        uint32_t *first = map_at(&firsts, found->items[at].group);
        next[at] = *first;
        *first = at;
    }
    for (uint32_t first = 0; first < found->count; first++) {
        if (map_get(&firsts, found->items[first].group) != first)
            continue;
        for (int leads = 1; leads >= 0; leads--)
            for (uint32_t at = first; at != MAP_MISSING; at = next[at])
                if (is_release_at(&found->items[at], found->items[first].instruction) == leads)
                    VECTOR_PUSH(arena, candidates, candidate_copy(arena, &found->items[at]));
    }
    map_free(&firsts);
}

void ledger_finish(struct run *run, candidate_vector *candidates, struct arena *arena)
{
    struct ledger *ledger = run->ledger;
    if (!ledger)
        return;
    VECTOR_EACH (loss, &ledger->postponed.candidates)
        keep(run, &ledger->found, *loss, loss->group, MOST_LOSSES_IN_GROUP);
    if (candidates)
        hand_over(run, candidates, arena);
    map_free(&ledger->found.positions);
    map_free(&ledger->postponed.positions);
}
