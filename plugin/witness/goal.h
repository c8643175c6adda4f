/* Where a path must go: through the call site if there is one, the fault's cause and the fault,
 * and for a leak on to a return or round a loop. */
#ifndef PHIAL_WITNESS_GOAL_H
#define PHIAL_WITNESS_GOAL_H

#include "witness/trial.h"

enum stage {
    STAGE_SITE,
    STAGE_CAUSE,
    STAGE_FAULT,
    STAGE_END,
    STAGE_COUNT,
};

enum fault_class {
    FAULT_UNSET,  /* a null or undefined pointer */
    FAULT_FAILED, /* a result that is null on failure */
    FAULT_DEAD,
    FAULT_LEAK,
    FAULT_OTHER,
};

enum fault_class goal_class(const struct candidate *candidate);

/* Sets trial->goal, and the stage of the first path. */
void goal_start(struct trial *trial, struct path *path);
/* Whether some path has entered the candidate's function. */
bool goal_was_entered(const struct trial *trial);

/* The instruction of the candidate's function that runs, itself or by its callees; or IR_NONE. */
uint32_t goal_instruction(const struct path *path);
bool goal_is_at_fault(const struct path *path);
/* Whether the current instruction is the call that the path must come by. */
bool goal_is_site(const struct path *path);

/* In edges, if the path goes on in that block of its current function; or UNREACHABLE. */
uint32_t goal_distance(const struct path *path, uint32_t block);

/* An allocation or a release, which may be the fault's cause. */
void goal_note(struct path *path, const struct action *action);
/* The current instruction is done. False if the path is of no further use. */
bool goal_advance(struct path *path);
/* The candidate's function returns `result`, which may be NULL; or takes an edge back to `head`.
 * Either may complete the witness of a leak. */
void goal_return(struct path *path, const struct action *result);
void goal_come_round(struct path *path, uint32_t head);

#endif
