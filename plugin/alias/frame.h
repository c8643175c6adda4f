/* One function, solved in one calling context.
 *
 * A callee is solved afresh from the state at its call, so the caller's labels ride along as the
 * must-alias paper's primed access paths. Context is fuel: when it runs out, a call only clobbers.
 */
#ifndef PHIAL_ALIAS_FRAME_H
#define PHIAL_ALIAS_FRAME_H

#include "alias/state.h"

struct alias_frame {
    struct alias_session *session;
    const struct alias_body *body;
    const struct ir_function *function;
    uint32_t context;
    uint32_t fuel;        /* levels of calls that may still be entered */
    uint32_t first_label; /* the key of value 0; lower keys belong to callers */
    bool keeps_dead_values;
    /* For each value, 0 or the number from 1 of its variable, whose latest value then has a label
     * of its own. May be NULL. */
    const uint32_t *variables;
    uint32_t variable_count;
    struct alias_state *edges, *heads; /* by edge number; and by block, for the entry and loops */
};

static inline uint32_t alias_variable_key(const struct alias_frame *frame, uint32_t variable)
{
    return frame->first_label + frame->function->values.count + variable;
}

/* These prepare a frame and the state to solve it from: for any caller, or for one call. */
void alias_frame_root(struct alias_frame *frame, struct alias_session *session,
                      const struct ir_function *function, struct alias_state *state);
void alias_frame_enter(struct alias_frame *frame, struct alias_frame *caller, uint32_t call,
                       const struct ir_function *function, struct alias_state *state);
/* False if the session ran out of steps; the frame is then of no use. */
bool alias_frame_solve(struct alias_frame *frame, const struct alias_state *entry);
void alias_frame_free(struct alias_frame *frame);

/* These read a solved frame. */
void alias_state_at_block(struct alias_frame *frame, uint32_t block, struct alias_state *state);
void alias_state_before(struct alias_frame *frame, uint32_t instruction, struct alias_state *state);

#endif
