/* Finding the slots at an address, for the two halves of cells.h. */
#ifndef PHIAL_SEARCH_CELL_H
#define PHIAL_SEARCH_CELL_H

#include "search/run.h"

enum {
    FARTHEST_CELL = 1 << 29
};

struct cell {
    term_id base;
    int32_t offset;
    bool is_tracked;
};

static inline struct cell cell_at(const struct run *run, term_id pointer, int64_t offset)
{
    const struct term *term = run_term(run, pointer);
    wide total = offset;
    if (term->kind == TERM_PLUS && term->root != pointer) {
        total += term->number;
        pointer = term->a;
    }
    bool is_tracked = total > -FARTHEST_CELL && total < FARTHEST_CELL &&
                      run_term(run, term->root)->kind > TERM_UNDEFINED;
    return (struct cell){pointer, is_tracked ? (int32_t)total : 0, is_tracked};
}

/* The position of the first slot that may overlap; they go on while slot_overlaps holds. */
static inline uint32_t first_overlapping(const struct state *state, struct cell cell)
{
    uint32_t at = state_slot_position(state, cell.base, cell.offset);
    const struct slot *before = at ? &state->slots.items[at - 1] : NULL;
    return at - (before && before->base == cell.base &&
                 before->offset + slot_size(before) > cell.offset);
}

static inline bool slot_overlaps(const struct state *state, uint32_t at, struct cell cell,
                                 int64_t size)
{
    return at < state->slots.count && state->slots.items[at].base == cell.base &&
           state->slots.items[at].offset < cell.offset + size;
}

static inline int32_t size_of(struct ir_type type)
{
    return (type.bits + 7) / 8;
}

#endif
