/* Calls and returns on one path. A callee is entered if an earlier trial found that it matters;
 * otherwise its summary or model stands for it. */
#ifndef PHIAL_WITNESS_INVOKE_H
#define PHIAL_WITNESS_INVOKE_H

#include "witness/trial.h"

struct invocation {
    uint32_t symbol; /* IR_NONE if the callee is unknown */
    const struct action **arguments;
    uint32_t count;
};

/* Starts the path in a function whose arguments are unknown. */
void invoke_start(struct path *path, const struct ir_function *function);
void invoke_call(struct path *path);
void invoke_return(struct path *path);
/* The scope of a local of the current function ends. */
void invoke_end_local(struct path *path, uint32_t local);

/* Whether a trial could enter the function in place of using its summary. */
bool invoke_can_enter(const struct trial *trial, uint32_t symbol);

/* Each hands the paths after the call to the frontier. */
void invoke_by_model(struct path *path, const struct invocation *call, const struct model *model);
void invoke_by_summary(struct path *path, const struct invocation *call,
                       const struct summary *summary);

/* Applies the outcome that a path has waited with, since most are never needed. */
void invoke_pending(struct path *path);

/* Reads the strings that a printf format at that position asks for. Returns the position after the
 * last argument that it accounts for, or 0 if the path ends. */
uint32_t invoke_format(struct path *path, const struct invocation *call, uint32_t position);

/* What goes through `...`, from the argument `fixed` on, is kept unless the callee only prints it
 * or a format says that it does. False if the path ends. */
bool invoke_pass_extra(struct path *path, const struct invocation *call, uint32_t fixed,
                       bool only_prints, const struct action *by);

/* Starts one outcome of the current call. */
struct action *invoke_outcome(struct path *path, const struct invocation *call, uint32_t side);
/* A new block of that family, which the path owns if the family is not NULL. */
struct action *invoke_allocate(struct path *path, const char *family, bool may_fail,
                               const struct action *outcome, const struct event *inner);
/* Ends the call with that result, or an unknown one. */
void invoke_finish(struct path *path, const struct action *result, const struct action *outcome);

#endif
