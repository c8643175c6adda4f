/* Records the owned allocations that nothing points to any more: what last held each, and where it
 * was lost. */
#ifndef PHIAL_SEARCH_LOSS_H
#define PHIAL_SEARCH_LOSS_H

#include "search/run.h"

/* For the slot of a variable that is about to go: a leak of what it points to is named after it. */
void loss_note_holder(struct run *run, struct state *state, const struct slot *slot);

/* `is_dropped`: the current instruction overwrote or freed the last pointer. Otherwise that pointer
 * merely went unused, and the loss has no place yet. */
void loss_add(struct run *run, struct state *state, const struct object *object, bool is_dropped);

/* Places the losses that have no place: at a return, or where the variable `holder` is assigned. */
void loss_place(struct run *run, struct state *state, ir_place place, uint32_t instruction,
                const char *holder);

#endif
