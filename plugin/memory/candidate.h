/* A fault that the search proposes. The search merges paths, so it may be that no run has it; the
 * witness looks for one that does. */
#ifndef PHIAL_MEMORY_CANDIDATE_H
#define PHIAL_MEMORY_CANDIDATE_H

#include "memory/probe.h"

struct candidate {
    struct fault fault;
    /* The instruction that faults. For a loss: the one that overwrites or frees the last pointer,
     * or else the last terminator on the way out of the function, or round the loop. */
    uint32_t instruction;
    /* The instruction of the same function that allocated what is lost, released what is used, or
     * made or found the pointer null; IR_NONE if there is none, or if it is a phi. */
    uint32_t cause;
    /* Candidates of one function with the same group get one warning between them. */
    uint64_t group;
};

/* Each group's are in the order of preference. */
typedef VECTOR_OF(struct candidate) candidate_vector;

#endif
