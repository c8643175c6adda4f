/* A claim is something in a state that can cause a fault: a null, undefined or non-heap pointer,
 * or an object that is owned, released or out of scope. States are compared by their claims. */
#ifndef PHIAL_SEARCH_CLAIM_H
#define PHIAL_SEARCH_CLAIM_H

#include "search/run.h"

enum claim_kind {
    CLAIM_NONE,
    CLAIM_NULL,
    CLAIM_UNDEFINED,
    CLAIM_GLOBAL,
    CLAIM_POINTS_TO, /* into a local or an allocation */
    CLAIM_OWNED,
    CLAIM_DEAD,
};

struct claim {
    uint64_t identity; /* equal for the same claim in another state */
    enum claim_kind kind;
    term_id root; /* of an object */
    struct belief *belief;
    const struct event *origin;
    bool is_of_name; /* rather than of memory or an object */
};

typedef VECTOR_OF(struct claim) claim_vector;

/* Appends them; they point into the state. */
void claims_of_state(struct run *run, struct state *state, claim_vector *claims);

/* Hashes of a state's claims, which say whether it is worth keeping apart from another. */
struct signature {
    uint64_t resources; /* allocations and locals, and who points to them */
    uint64_t pointers;  /* null, undefined and global pointers */
    uint64_t bloom;     /* of the same, to tell how far two states differ */
    uint64_t details;   /* if asked for: constants, and what a caller would want to know */
};

struct signature claims_signature(const struct run *run, struct state *state, bool with_details);

/* Gives a slot to each implicit claim (fresh memory is zero, or undefined) that another state
 * contradicts, and removes the differences that are none. Returns whether the states differ in how
 * much of some local is untouched, which no signature shows. */
bool claims_align(struct run *run, const state_vector *states);

#endif
