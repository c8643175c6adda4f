/* The join of two states is the product of their graphs: two paths stay in one class only if they
 * are in one class on both sides. What no label leads to is left behind. */
#ifndef PHIAL_ALIAS_JOIN_H
#define PHIAL_ALIAS_JOIN_H

#include "alias/state.h"

enum alias_join_kind {
    ALIAS_JOIN,
    ALIAS_WIDEN, /* so that a loop settles */
};

/* Joins `other` into `state`, and says whether `state` did not already cover it. */
bool alias_state_join(struct alias_session *session, struct alias_state *state,
                      const struct alias_state *other, enum alias_join_kind kind);

#endif
