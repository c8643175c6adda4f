#include "search/ledger.h"

#include <string.h>

enum {
    MOST_CAUSES = 3, /* for one check at one instruction */
    MOST_LOSSES_IN_GROUP = 8,
};

typedef VECTOR_OF(struct entry) entry_vector;

struct ledger {
    entry_vector pending, found;
    struct map by_instruction;
    uint32_t outcome;
    bool is_excused;  /* this outcome need not meet a fault for that to be unavoidable */
    uint32_t *visits; /* by instruction: the states that ran it */
};

void ledger_start(struct run *run)
{
    run->ledger = ARENA_NEW(&run->arena, struct ledger);
    run->ledger->visits = ARENA_ARRAY(&run->arena, uint32_t, run->function->instructions.count);
}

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

void ledger_add(struct run *run, struct entry candidate)
{
    struct ledger *ledger = run->ledger;
    candidate.cause = cause_of(run, &candidate.fault);
    candidate.group = group_of(&candidate.fault);
    VECTOR_EACH (known, &ledger->pending)
        if (known->fault.check == candidate.fault.check && known->cause == candidate.cause &&
            known->group == candidate.group) {
            if (known->outcome != ledger->outcome) {
                known->hits++;
                known->excused += ledger->is_excused;
                known->outcome = ledger->outcome;
                known->fault.is_certain &= candidate.fault.is_certain;
            } else if (candidate.fault.is_certain && !known->fault.is_certain && known->hits == 1) {
                known->fault = candidate.fault;
            }
            return;
        }
    candidate.instruction = run->at;
    candidate.hits = 1;
    candidate.excused = ledger->is_excused;
    candidate.outcome = ledger->outcome;
    VECTOR_PUSH(&run->arena, &ledger->pending, candidate);
}

void ledger_add_loss(struct run *run, struct fault fault, uint32_t instruction)
{
    struct ledger *ledger = run->ledger;
    ir_place birth = fault.probe.target.birth->place;
    struct entry entry = {fault, instruction, cause_of(run, &fault),
                          .group = (uint64_t)1 << 63 | birth};
    for (uint64_t turn = 0; turn < MOST_LOSSES_IN_GROUP; turn++) {
        uint32_t *at = map_at(&ledger->by_instruction, entry.group | turn << 32);
        if (*at == MAP_MISSING) {
            *at = ledger->found.count;
            VECTOR_PUSH(&run->arena, &ledger->found, entry);
            return;
        }
        struct entry *known = &ledger->found.items[*at];
        if (known->instruction == instruction && known->cause == entry.cause &&
            known->fault.place == fault.place) {
            if (fault.is_certain && !known->fault.is_certain)
                known->fault = fault;
            return;
        }
    }
}

void ledger_adopt(struct run *run, const struct fault *fault)
{
    struct entry candidate = {.fault = *fault};
    candidate.fault.place = run->instruction->place;
    candidate.fault.is_argument = true;
    ledger_add(run, candidate);
}

void ledger_next_outcome(struct run *run, bool is_excused)
{
    run->ledger->outcome++;
    run->ledger->is_excused = is_excused;
}

static void keep(struct run *run, struct entry *entry)
{
    struct ledger *ledger = run->ledger;
    uint64_t key = (uint64_t)run->at << 16 | (uint64_t)(uint8_t)entry->fault.check << 8;
    for (uint64_t turn = 0; turn < MOST_CAUSES; turn++) {
        uint32_t *at = map_at(&ledger->by_instruction, key | turn);
        if (*at == MAP_MISSING) {
            *at = ledger->found.count;
            entry->hits = 1;
            VECTOR_PUSH(&run->arena, &ledger->found, *entry);
            return;
        }
        struct entry *known = &ledger->found.items[*at];
        uint32_t hits = ++known->hits;
        if (known->cause != entry->cause || known->group != entry->group)
            continue;
        if (entry->fault.is_certain &&
            (!known->fault.is_certain || known->needs_every_state > entry->needs_every_state))
            *known = *entry;
        known->hits = hits;
        return;
    }
}

void ledger_commit_outcomes(struct run *run, uint32_t outcomes, uint32_t excused)
{
    struct ledger *ledger = run->ledger;
    ledger->visits[run->at]++;
    VECTOR_EACH (candidate, &ledger->pending) {
        /* A callee that reads its argument on any path that is open to it is given freed memory
         * in error; the other faults must be unavoidable. */
        const struct probe *probe = &candidate->fault.probe;
        bool is_passed_dangling =
            probe->target.status >= OBJECT_RELEASED && candidate->fault.is_argument;
        bool is_unavoidable = outcomes > excused
                                  ? candidate->hits - candidate->excused >= outcomes - excused
                                  : candidate->hits >= outcomes;
        candidate->fault.is_certain &= is_unavoidable || is_passed_dangling;
        keep(run, candidate);
    }
    ledger->pending.count = 0;
    ledger->is_excused = false;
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
static struct candidate candidate_of(struct arena *arena, const struct entry *entry)
{
    struct fault fault = entry->fault;
    fault.name = copied(arena, fault.name);
    fault.other_name = copied(arena, fault.other_name);
    fault.accessed = copied(arena, fault.accessed);
    fault.member = copied(arena, fault.member);
    fault.probe.inner = event_copy(arena, fault.probe.inner);
    copy_events(arena, &fault.probe.target);
    copy_events(arena, &fault.probe.other);
    return (struct candidate){fault, entry->instruction, entry->cause, entry->group};
}

/* Groups come in the order of their first entries. */
static void hand_over(struct run *run, candidate_vector *candidates, struct arena *arena)
{
    const entry_vector *found = &run->ledger->found;
    uint32_t *next = ARENA_ARRAY(&run->arena, uint32_t, found->count);
    struct map firsts = {0};
    for (uint32_t at = found->count; at-- > 0;) {
        uint32_t *first = map_at(&firsts, found->items[at].group);
        next[at] = *first;
        *first = at;
    }
    for (uint32_t first = 0; first < found->count; first++)
        if (map_get(&firsts, found->items[first].group) == first)
            for (uint32_t at = first; at != MAP_MISSING; at = next[at])
                VECTOR_PUSH(arena, candidates, candidate_of(arena, &found->items[at]));
    map_free(&firsts);
}

void ledger_finish(struct run *run, candidate_vector *candidates, struct arena *arena)
{
    struct ledger *ledger = run->ledger;
    VECTOR_EACH (candidate, &ledger->found)
        if (candidate->needs_every_state &&
            candidate->hits < ledger->visits[candidate->instruction])
            candidate->fault.is_certain = false;
    if (candidates && ledger->found.count)
        hand_over(run, candidates, arena);
    map_free(&ledger->by_instruction);
}
