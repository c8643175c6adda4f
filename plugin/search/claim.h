/* A claim is something in a state that can cause a fault: a null, undefined or non-heap pointer,
 * or an object that is owned, released or out of scope. States are compared by their claims. */
#ifndef PHIAL_SEARCH_CLAIM_H
#define PHIAL_SEARCH_CLAIM_H

#include "search/run.h"

/* Hashes of a state's claims, which say whether it is worth keeping apart from another. */
struct signature {
    uint64_t resources; /* allocations and locals, and who points to them */
    uint64_t pointers;  /* null, undefined and global pointers */
    /* A bit for each claim of the two kinds, to tell how far two states differ. */
    uint64_t resource_bits, pointer_bits;
    uint32_t result;  /* for the caller to fill in: the kind of result that the state has */
    uint64_t details; /* if asked for: constants, and what a caller would want to know */
};

struct signature claims_signature(const struct run *run, const struct state *state,
                                  bool with_details);

/* Gives a slot to each implicit claim (fresh memory is zero, or undefined) that another state
 * contradicts, and removes the differences that are none.*/
void claims_align(struct run *run, const state_vector *states);

#endif
