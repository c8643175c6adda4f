#include "search/ledger.h"

#include <string.h>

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

void ledger_add(struct run *run, struct entry candidate)
{
    struct ledger *ledger = run->ledger;
    VECTOR_EACH (known, &ledger->pending)
        if (known->fault.check == candidate.fault.check) {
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

void ledger_add_loss(struct run *run, struct fault fault)
{
    ir_place birth = fault.probe.target.birth->place;
    uint32_t *known = map_at(&run->ledger->by_instruction, (uint64_t)1 << 63 | birth);
    if (*known == MAP_MISSING) {
        *known = run->ledger->found.count;
        VECTOR_PUSH(&run->arena, &run->ledger->found, {.fault = fault});
    } else if (fault.is_certain && !run->ledger->found.items[*known].fault.is_certain) {
        run->ledger->found.items[*known].fault = fault;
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
        uint32_t *at = map_at(&ledger->by_instruction,
                              (uint64_t)run->at << 8 | (uint8_t)candidate->fault.check);
        if (*at == MAP_MISSING) {
            *at = ledger->found.count;
            candidate->hits = 1;
            VECTOR_PUSH(&run->arena, &ledger->found, *candidate);
            continue;
        }
        struct entry *known = &ledger->found.items[*at];
        uint32_t hits = known->hits + 1;
        if (candidate->fault.is_certain &&
            (!known->fault.is_certain || known->needs_every_state > candidate->needs_every_state))
            *known = *candidate;
        known->hits = hits;
    }
    ledger->pending.count = 0;
    ledger->is_excused = false;
}

static uint64_t cause_key(const struct fault *fault)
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

void ledger_finish(struct run *run, struct fault_sink *sink)
{
    struct ledger *ledger = run->ledger;
    struct map causes = {0};
    VECTOR_EACH (candidate, &ledger->found)
        if (candidate->needs_every_state &&
            candidate->hits < ledger->visits[candidate->instruction])
            candidate->fault.is_certain = false;
    for (int is_certain = 1; is_certain >= 0 && sink; is_certain--)
        VECTOR_EACH (candidate, &ledger->found) {
            if (candidate->fault.is_certain != is_certain)
                continue;
            uint32_t *seen = map_at(&causes, cause_key(&candidate->fault));
            if (*seen == MAP_MISSING)
                sink->report(sink, run->function, &candidate->fault);
            *seen = 1;
        }
    map_free(&causes);
    map_free(&ledger->by_instruction);
}
