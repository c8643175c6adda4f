/* The state of one review, and the questions about a path that all its rules ask. */
#ifndef PHIAL_ASSUMPTIONS_REVIEW_H
#define PHIAL_ASSUMPTIONS_REVIEW_H

#include "assumptions/assumptions.h"
#include "witness/goal.h"

struct review {
    const struct slice *slice;
    const struct trial *trial;
    enum fault_class class;
    struct assumed assumed;
};

/* Adds an assumption that the witness makes by this branch or outcome. */
void review_assume(struct review *review, enum assumption assumption, const struct action *choice);
const struct sliced *review_step(const struct review *review, const struct action *action);
/* Whether the step matters to the fault, and could have gone another way. */
bool step_is_choice(const struct sliced *step);
/* The action that made the unknown value that a test is about, or NULL. */
const struct action *review_maker(const struct review *review, const struct action *choice);
/* The call whose answer a branch goes by, or NULL. */
const struct action *review_asked_call(const struct review *review, const struct action *choice);
/* Whether a choice is tied to nothing else in the program, as one on text, on a library's answer or
 * on a failed allocation. */
bool review_is_free(const struct review *review, const struct action *choice);
/* Whether the pointer itself is wrong: null, unset or out of bounds. */
bool review_is_bad_pointer(const struct review *review);
/* Whether callers that we cannot see may call the candidate's function. */
bool review_is_exported(const struct review *review);
/* Whether the side that an edge takes has code of its own, if only a `goto`. */
bool edge_has_own_code(const struct action *edge);
/* The call in the candidate's function, or in one that leads to the fault, that the action is part
 * of and that has returned; or NULL. */
const struct action *review_finished_call(const struct review *review, const struct action *action);
/* Whether an earlier trial ruled out another side of the choice, which has the fault too. */
bool review_is_indifferent(const struct review *review, const struct action *choice);

#endif
