#include "memory/event.h"

#include "ir/names.h"

enum {
    DEEPEST_EVENT = 4
};

const char *event_subject(struct arena *arena, const struct ir_unit *unit,
                          const struct event *event)
{
    if (event->name || !event->body)
        return event->name;
    return ir_operand_name(arena, unit, event->body, event->operand);
}

const struct event *event_copy(struct arena *arena, const struct event *event)
{
    const struct event *first = NULL, **link = &first;
    for (int depth = 1; event; event = event->inner, depth++) {
        if (depth >= DEEPEST_EVENT && event->inner)
            continue;
        struct event *copy = arena_copy(arena, event, sizeof *event);
        *link = copy;
        link = &copy->inner;
    }
    return first;
}
