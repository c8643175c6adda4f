/* What happened to a pointer on the way to a fault. Events never change, and are put into words
 * only when a warning needs them. */
#ifndef PHIAL_MEMORY_EVENT_H
#define PHIAL_MEMORY_EVENT_H

#include "ir/ir.h"

enum event_kind {
    EVENT_ALLOCATED,
    EVENT_RELEASED,
    EVENT_SET_NULL,
    EVENT_TESTED_NULL,
    EVENT_MAY_FAIL,
    EVENT_SCOPE_ENDED,
    EVENT_USED,
    EVENT_POINTED, /* at a local or a global */
    EVENT_KIND_COUNT,
};

struct event {
    uint8_t kind;
    uint32_t time; /* the clock of its function's analysis */
    /* Of `body`. IR_NONE for a phi, and meaningless in a summary that was read from text. */
    uint32_t instruction;
    ir_place place;
    const char *function, *callee; /* `callee` is NULL unless a call did it */
    /* The pointer concerned: by name, or else as an operand of `body` if that is not NULL. */
    const char *name;
    const struct ir_function *body;
    struct ir_operand operand;
    const struct ir_instruction *stored; /* if not NULL, the memory that this stores to */
    const struct event *inner;           /* the same event inside the callee */
};

/* NULL if the pointer has no name in the source. */
const char *event_subject(struct arena *arena, const struct ir_unit *unit,
                          const struct event *event);

/* Of a chain of events, so many are sure to be copied in order. */
#define EVENT_LEVELS_KEPT 3

/* A copy with its inner events, of which a long chain keeps the first few and the last. */
const struct event *event_copy(struct arena *arena, const struct event *event);

#endif
