#include "flow/sign_states.h"

#include <string.h>

static bool includes(const sign_set *large, const sign_set *small, uint32_t width)
{
    for (uint32_t i = 0; i < width; i++)
        if (small[i] & ~large[i])
            return false;
    return true;
}

bool sign_states_cover(const struct sign_states *states, const sign_set *row)
{
    for (uint32_t i = 0; i < sign_states_count(states); i++)
        if (includes(sign_states_row(states, i), row, states->width))
            return true;
    return false;
}

static sign_set *new_row(struct arena *arena, struct sign_states *states)
{
    VECTOR_RESERVE(arena, &states->cells, states->cells.count + states->width);
    states->cells.count += states->width;
    return sign_states_row(states, sign_states_count(states) - 1);
}

bool sign_states_add(struct arena *arena, struct sign_states *states, const sign_set *row)
{
    uint32_t width = states->width;
    if (sign_states_cover(states, row))
        return false;
    for (uint32_t i = sign_states_count(states); i-- > 0;)
        if (includes(row, sign_states_row(states, i), width)) {
            states->cells.count -= width;
            memmove(sign_states_row(states, i), states->cells.items + states->cells.count, width);
        }
    memcpy(new_row(arena, states), row, width);
    states->is_merged |= sign_states_count(states) > SIGN_MOST_ROWS;
    if (states->is_merged) {
        for (uint32_t i = width; i < states->cells.count; i++)
            states->cells.items[i % width] |= states->cells.items[i];
        states->cells.count = width;
    }
    return true;
}

bool sign_states_join(struct arena *arena, struct sign_states *states,
                      const struct sign_states *other)
{
    bool grew = false;
    for (uint32_t i = 0; i < sign_states_count(other); i++)
        grew |= sign_states_add(arena, states, sign_states_row(other, i));
    return grew;
}

void sign_states_split(struct arena *arena, struct sign_states *states, uint32_t variable)
{
    for (uint32_t i = 0; i < sign_states_count(states); i++) {
        sign_set signs = sign_states_row(states, i)[variable], lowest = signs & -signs;
        if (signs == lowest || sign_states_count(states) >= SIGN_MOST_ROWS)
            continue;
        sign_set *rest = new_row(arena, states);
        memcpy(rest, sign_states_row(states, i), states->width);
        rest[variable] = signs ^ lowest;
        sign_states_row(states, i)[variable] = lowest;
    }
}
