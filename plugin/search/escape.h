/* Giving up on an object. Once its address has gone where the analysis does not follow, it can no
 * longer be leaked, and unknown code may write it; the same then holds for all that it points to.
 * An object that is only blurred keeps its owner. Escaping changes a state's objects only, so it is
 * safe while walking the slots. */
#ifndef PHIAL_SEARCH_ESCAPE_H
#define PHIAL_SEARCH_ESCAPE_H

#include "search/run.h"

void escape_pointer(struct run *run, struct state *state, term_id pointer);
/* As escape_pointer, but the object itself keeps its owner: see OBJECT_BLURRED. */
void escape_blur(struct run *run, struct state *state, term_id pointer);
/* The pointers that the object holds, but not the object. */
void escape_contents(struct run *run, struct state *state, term_id root);
/* A pointer is read from one of these buckets of memory that we lost track of: the allocations that
 * are held there, where others can reach them, escape. Those behind a parameter do so only if
 * it has escaped, or if the pointer `reader` comes from the same parameter. */
void escape_exposed(struct run *run, struct state *state, uint64_t buckets, term_id reader);
/* Forgets every duty to release. */
void escape_owned(struct run *run, struct state *state);

static inline bool escape_is_handed_on(const struct object *object)
{
    return (object->flags & (OBJECT_ESCAPED | OBJECT_BLURRED)) == OBJECT_ESCAPED;
}

/* Whether only this function can reach the object. */
bool escape_is_private(const struct run *run, const struct state *state, term_id root);

#endif
