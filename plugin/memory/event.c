#include "memory/event.h"

#include "ir/names.h"

#include <string.h>

enum {
    DEEPEST_EVENT = EVENT_LEVELS_KEPT + 1
};

const char *event_subject(struct arena *arena, const struct ir_unit *unit,
                          const struct event *event)
{
    if (event->name || !event->body)
        return event->name;
    if (event->stored)
        return ir_memory_name(arena, unit, event->body, event->operand, event->stored->field);
    return ir_operand_name(arena, unit, event->body, event->operand);
}

const struct event *event_copy(struct arena *arena, const struct event *event)
{
    const struct event *first = NULL, **link = &first;
    for (int depth = 1; event; event = event->inner, depth++) {
        if (depth >= DEEPEST_EVENT && event->inner)
            continue;
        struct event *copy = arena_copy(arena, event, sizeof *event);
        if (event->name)
            copy->name = string_copy(arena, event->name, strlen(event->name));
        *link = copy;
        link = &copy->inner;
    }
    return first;
}
