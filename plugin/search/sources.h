/* Where an unknown pointer may have come from. When a merge turns `a` or `b` into one unknown
 * value, neither has been handed on yet, and most such values are only read through. So the two
 * become its sources: they are blurred at once, but escape only when the value does, and an owned
 * one is lost only when the value is. */
#ifndef PHIAL_SEARCH_SOURCES_H
#define PHIAL_SEARCH_SOURCES_H

#include "search/run.h"

/* Notes that the unknown value may be `pointer`, as that is in the state. */
void sources_add(struct run *run, struct state *state, term_id unknown, term_id pointer);
/* Replaces the value by an unknown one that may be the same. It changes none of the slots. */
void sources_forget(struct run *run, struct state *state, struct value *value);
/* For a value that is freed or left to the caller. It may have no sources. */
void sources_escape(struct run *run, struct state *state, term_id pointer);
/* The value is null, so this may be one of the merged paths that never had its allocations. */
void sources_rule_out(struct run *run, struct state *state, term_id unknown);

/* The slots that point into the object, or may. */
uint32_t sources_count_holders(const struct run *run, const struct state *state, term_id root);
/* One that is owned, if the pointer's sources are all allocations; else 0. */
term_id sources_find_owned(const struct run *run, const struct state *state, term_id pointer);
/* What the pointer leads to on some of the merged paths, and has been released there; or 0. */
term_id sources_find_released(const struct run *run, const struct state *state, term_id pointer);

/* Valid until the next source is added. */
static inline const struct sources *sources_of(const struct run *run, const struct term *root)
{
    static const struct sources none;
    return root->kind == TERM_UNKNOWN && root->number ? &run->sources.items[root->number - 1]
                                                      : &none;
}

#endif
