/* What the other side of a branch would have done before it came back to the path. */
#ifndef PHIAL_WITNESS_DETOUR_H
#define PHIAL_WITNESS_DETOUR_H

#include "witness/slice.h"

/* A slice being made, from the fault backwards. */
struct slicer {
    struct slice slice;
    struct trial *trial;
    struct map definitions; /* by frame and value: the time of the last one before now */
    struct map arrivals;    /* by frame and block: the time of the next edge into it */
    struct map members;     /* by bucket and root: the members seen to point to an object */
    VECTOR_OF(const struct action *) watched; /* marked loads that are still to come */
    uint32_t next_cause, next_tested;         /* the times of the next actions so marked */
    index_vector stamps, blocks;              /* scratch space for a detour */
    uint32_t stamp;
};

static inline uint64_t slicer_key(const struct frame *frame, uint32_t index)
{
    return (uint64_t)frame->number << 32 | index;
}

/* Sets the roles and `rejoins` of an edge. */
void detour_study(struct slicer *slicer, struct sliced *edge);
/* The roles that a call would have, had it gone another way. */
uint8_t detour_roles_of_call(struct slicer *slicer, const struct action *call);

#endif
