/* Gathers the faults that a function's states run into, and hands them over as candidates. */
#ifndef PHIAL_SEARCH_LEDGER_H
#define PHIAL_SEARCH_LEDGER_H

#include "search/run.h"

/* A fault of the current instruction. One is kept for each check and each of a few causes. */
void ledger_add(struct run *run, const struct fault *fault);
/* One leak is kept for each allocation and each of a few places of loss. Those that need one more
 * iteration of the allocating loop come last, as their paths are longer. */
void ledger_add_loss(struct run *run, const struct fault *fault, uint32_t instruction,
                     bool came_round);

/* Appends copies to `candidates`, unless that is NULL, and frees the ledger. */
void ledger_finish(struct run *run, candidate_vector *candidates, struct arena *arena);

#endif
