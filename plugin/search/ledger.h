/* Tallies the faults of a function over states and outcomes, and hands them over as candidates. */
#ifndef PHIAL_SEARCH_LEDGER_H
#define PHIAL_SEARCH_LEDGER_H

#include "search/run.h"

struct entry {
    struct fault fault;
    uint32_t instruction, cause;
    uint64_t group;
    uint32_t hits;          /* outcomes while pending, then states */
    uint32_t excused;       /* the hits in such outcomes */
    uint32_t outcome;       /* the last that hit it */
    bool needs_every_state; /* nothing but their agreement speaks for it */
};

static inline const struct event *probe_cause(const struct probe *probe)
{
    return probe->target.status >= OBJECT_RELEASED ? probe->target.end : probe->target.birth;
}

/* A fault of the current instruction, pending until the commit. */
void ledger_add(struct run *run, struct entry candidate);
/* Keeps one leak for each allocation and place of loss. */
void ledger_add_loss(struct run *run, struct fault fault, uint32_t instruction);
/* A fault that a callee, analysed for this call alone, ran into. */
void ledger_adopt(struct run *run, const struct fault *fault);

/* A fault is certain only if it arises in every outcome of a call. Start each with the first, and
 * end every state's instruction, call or not, with the second. */
void ledger_next_outcome(struct run *run, bool is_excused);
void ledger_commit_outcomes(struct run *run, uint32_t outcomes, uint32_t excused);

static inline void ledger_commit(struct run *run)
{
    ledger_commit_outcomes(run, 1, 0);
}

void ledger_start(struct run *run);
/* Appends copies to `candidates`, if that is not NULL. */
void ledger_finish(struct run *run, candidate_vector *candidates, struct arena *arena);

#endif
