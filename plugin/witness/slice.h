/* Which actions of a finished path matter to its fault, after Jhala and Majumdar's path slicing.
 * A value matters if it flows into the faulty pointer or into a test that matters. A branch matters
 * if its other side leads elsewhere, or would have changed such a value. */
#ifndef PHIAL_WITNESS_SLICE_H
#define PHIAL_WITNESS_SLICE_H

#include "witness/trial.h"

/* Where a value flows. */
enum mark {
    MARK_CAUSE = 1 << 0,  /* into the fault */
    MARK_TESTED = 1 << 1, /* into a test that it settles */
    MARK_ASKED = 1 << 2,  /* into a test that could go either way */
};

/* What the other side of a branch, or another outcome of a call, would have done. */
enum role {
    ROLE_GUARD = 1 << 0,   /* never come to the fault */
    ROLE_CAUSE = 1 << 1,   /* gone past its cause */
    ROLE_REPAIR = 1 << 2,  /* set the pointer, or released or kept what is lost */
    ROLE_SETTLES = 1 << 3, /* given a later test another value */
    ROLE_SPARES = 1 << 4,  /* overwritten memory that a later test reads */
};

struct sliced {
    const struct action *action;
    uint8_t marks, roles;
    /* The first and the last time at which the other side could be back on the path, or 0. */
    uint32_t meets, rejoins;
    bool has_bypass; /* it could get there without coming to this branch again */
};

struct slice {
    const struct path *path;
    struct sliced *steps; /* by time, from 1 */
    uint32_t fault;       /* the time of the fault, or of the loss */
    uint32_t cause;       /* of the allocation, the release or the first sight of the null */
};

struct slice slice_path(const struct path *path);

/* How many calls below the candidate's function it happens; negative in a caller. */
static inline int slice_depth(const struct slice *slice, const struct action *action)
{
    const struct frame *frame = action->frame;
    while (frame->depth > trial_depth(slice->path->trial))
        frame = frame->caller;
    const struct frame *own = slice->steps[slice->fault].action->frame;
    while (own->depth > trial_depth(slice->path->trial))
        own = own->caller;
    return frame == own ? (int)(action->frame->depth - own->depth) : -1;
}

#endif
