/* The steps of a witness that a user is shown, before they are put into words. */
#ifndef PHIAL_MEMORY_STORY_H
#define PHIAL_MEMORY_STORY_H

#include "memory/event.h"

enum scene_kind {
    SCENE_EVENT,   /* `event` happens to `name`; in `callee`, if that is not NULL */
    SCENE_CALL,    /* `callee` is called */
    SCENE_FAILURE, /* `callee` fails */
    SCENE_RESULT,  /* `callee` returns `other` */
    SCENE_BRANCH,  /* the condition `name`, which may be NULL, is true or false */
    SCENE_CASE,    /* a switch finds that `name` is `other`; or no case, if that is NULL */
    SCENE_ALIAS,   /* `name` gets the value of `other` */
    SCENE_CHANGE,  /* unknown code has changed `name` */
    SCENE_FAULT,
};

struct scene {
    uint8_t kind, event;
    bool holds; /* a condition is true; an alias is the very same pointer */
    ir_place place;
    uint32_t depth; /* of calls, below the function that gets the warning */
    const char *function, *callee, *name, *other;
};

typedef VECTOR_OF(struct scene) story_vector;

/* An event as it stands in a summary, where the one inside it is the next scene. */
static inline struct scene story_scene_of(struct arena *arena, const struct ir_unit *unit,
                                          const struct event *event, uint32_t depth)
{
    return (struct scene){SCENE_EVENT,
                          event->kind,
                          .place = event->place,
                          .depth = depth,
                          .function = event->function,
                          .callee =
                              event->inner || event->kind == EVENT_MAY_FAIL ? event->callee : NULL,
                          .name = event_subject(arena, unit, event)};
}

#endif
