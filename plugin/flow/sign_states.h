/* The lattice P(Var -> Sign). A row gives each variable a set of signs and stands for all the ways
 * to pick from them, so unknown variables cost nothing until an operation relates them.
 * Beyond SIGN_MOST_ROWS the rows are merged into one for good, which forgets those relations. */
#ifndef PHIAL_FLOW_SIGN_STATES_H
#define PHIAL_FLOW_SIGN_STATES_H

#include "flow/sign_set.h"

#define SIGN_MOST_ROWS 32

struct sign_states {
    uint32_t width; /* at least 1 */
    bool is_merged;
    VECTOR_OF(sign_set) cells;
};

static inline uint32_t sign_states_count(const struct sign_states *states)
{
    return states->cells.count / states->width;
}

static inline sign_set *sign_states_row(const struct sign_states *states, uint32_t row)
{
    return states->cells.items + (size_t)row * states->width;
}

/* Whether one of the rows includes `row`. */
bool sign_states_cover(const struct sign_states *states, const sign_set *row);
/* Both say whether `states` grew. What is added does not come from `states` itself. */
bool sign_states_add(struct arena *arena, struct sign_states *states, const sign_set *row);
bool sign_states_join(struct arena *arena, struct sign_states *states,
                      const struct sign_states *other);
/* Says the same with one sign for `variable` in each row, as far as there is room. */
void sign_states_split(struct arena *arena, struct sign_states *states, uint32_t variable);

#endif
