#include "checks/path.h"

#include <string.h>

struct path {
    struct arena *arena;
    const struct ir_unit *unit;
    struct finding *finding;
    const char *last_step;
};

static void add_step(struct path *path, ir_place place, const char *function, uint32_t depth,
                     const char *message)
{
    if (place)
        VECTOR_PUSH(path->arena, &path->finding->path,
                    {place, string_copy(path->arena, function, strlen(function)), depth, message});
}

static const char *event_message(struct path *path, const struct scene *scene)
{
    /* What a callee does to the pointer, and the same with the pointer as the subject. */
    static const char *const phrases[EVENT_KIND_COUNT][2] = {
        [EVENT_ALLOCATED] = {"allocates", "is allocated here"},
        [EVENT_RELEASED] = {"frees", "is freed here"},
        [EVENT_SET_NULL] = {"gives null for", "is null here"},
        [EVENT_TESTED_NULL] = {"gives null for", "is null on one side of this test"},
        [EVENT_MAY_FAIL] = {"can fail, and give null for", "may be null"},
        [EVENT_SCOPE_ENDED] = {"leaves a pointer into its frame in", "goes out of scope here"},
        [EVENT_POINTED] = {"sets", "is set here"},
        [EVENT_USED] = {"uses", "is used here"},
    };
    const char *name = scene->name;
    if (name && scene->event == EVENT_SCOPE_ENDED && name[0] == '&')
        name++;
    /* A temporary is named after the call that made it, which adds nothing here. */
    if (name && (name[strlen(name) - 1] == ')' || strcmp(name, "NULL") == 0))
        name = NULL;
    const char *subject = rule_quoted(path->arena, name, "it");
    return scene->callee ? string_format(path->arena, "'%s' %s %s", scene->callee,
                                         phrases[scene->event][0], subject)
                         : string_format(path->arena, "%s %s", subject, phrases[scene->event][1]);
}

static const char *scene_message(struct path *path, const struct scene *scene)
{
    struct arena *arena = path->arena;
    const char *callee = rule_quoted(arena, scene->callee, "a function");
    const char *truth = scene->holds ? "true" : "false";
    switch (scene->kind) {
    case SCENE_EVENT:
        return event_message(path, scene);
    case SCENE_CALL:
        return string_format(arena, "%s is called", callee);
    case SCENE_FAILURE:
        return string_format(arena, "when %s fails", callee);
    case SCENE_RESULT:
        return string_format(arena, "when %s returns %s", callee, scene->other);
    case SCENE_BRANCH:
        return string_format(arena, "when %s is %s",
                             rule_quoted(arena, scene->name, "this condition"), truth);
    case SCENE_CASE:
        return string_format(arena, "when %s is %s", rule_quoted(arena, scene->name, "the value"),
                             scene->other ? scene->other : "none of the cases");
    case SCENE_ALIAS:
        return string_format(arena,
                             scene->holds ? "'%s' gets the value of '%s'" : "'%s' points into '%s'",
                             scene->name, scene->other);
    case SCENE_CHANGE:
        return string_format(arena, "when a call has changed %s",
                             rule_quoted(arena, scene->name, "this value"));
    default:
        return path->last_step;
    }
}

/* With no witness, all that is known is where the search saw the cause. */
static void add_cause(struct path *path, const struct fault *fault)
{
    const struct target *target = &fault->probe.target;
    const struct event *event = target->status >= OBJECT_RELEASED ? target->end : target->birth;
    for (uint32_t depth = 0; event; event = event->inner, depth++) {
        struct scene scene = story_scene_of(path->arena, path->unit, event, depth);
        add_step(path, scene.place, scene.function, depth, event_message(path, &scene));
    }
    add_step(path, fault->place, path->finding->function, 0, path->last_step);
}

void path_build(struct arena *arena, const struct ir_unit *unit, const struct fault *fault,
                const struct witness *witness, const char *last_step, struct finding *finding)
{
    struct path path = {arena, unit, finding,
                        fault->probe.kind == PROBE_RETURN ? "returned here" : last_step};
    const struct target *target = &fault->probe.target;
    if (target->name)
        add_step(&path, target->declared, finding->function, 0,
                 string_format(arena, "'%s' is declared here", target->name));
    VECTOR_EACH (scene, &witness->story)
        add_step(&path, scene->place, scene->function, scene->depth, scene_message(&path, scene));
    if (!witness->story.count)
        add_cause(&path, fault);
    for (int i = 0; i < ASSUMPTION_COUNT; i++)
        if ((witness->assumptions & ASSUMPTION_BIT(i)) && verdict_table[i].level > 1)
            add_step(&path, fault->place, finding->function, 0,
                     string_format(arena, "this assumes that %s", verdict_table[i].words));
}
