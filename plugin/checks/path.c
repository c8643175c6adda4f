#include "checks/path.h"

#include <string.h>

struct path {
    struct arena *arena;
    const struct ir_unit *unit;
    struct finding *finding;
};

static void add_step(struct path *path, ir_place place, const char *function, uint32_t depth,
                     const char *message)
{
    if (place)
        VECTOR_PUSH(path->arena, &path->finding->path,
                    {place, string_copy(path->arena, function, strlen(function)), depth, message});
}

static const char *event_message(struct path *path, const struct event *event)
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
    const char *name = event_subject(path->arena, path->unit, event);
    if (name && event->kind == EVENT_SCOPE_ENDED && name[0] == '&')
        name++;
    /* A temporary is named after the call that made it, which adds nothing here. */
    if (name && (name[strlen(name) - 1] == ')' || strcmp(name, "NULL") == 0))
        name = NULL;
    if (event->callee && (event->inner || event->kind == EVENT_MAY_FAIL))
        return string_format(path->arena, "'%s' %s %s", event->callee, phrases[event->kind][0],
                             rule_quoted(path->arena, name, "it"));
    return string_format(path->arena, "%s %s", rule_quoted(path->arena, name, "it"),
                         phrases[event->kind][1]);
}

static void add_events(struct path *path, const struct event *event, uint32_t depth)
{
    for (; event; event = event->inner, depth++)
        add_step(path, event->place, event->function, depth, event_message(path, event));
}

static uint32_t line_of(const struct path *path, ir_place place)
{
    return path->unit->positions.items[place].line;
}

void path_build(struct arena *arena, const struct ir_unit *unit, const struct fault *fault,
                const char *last_step, struct finding *finding)
{
    struct path path = {arena, unit, finding};
    const struct target *target = &fault->probe.target;
    const struct event *end = target->status >= OBJECT_RELEASED ? target->end : NULL;
    if (target->name)
        add_step(&path, target->declared, finding->function, 0,
                 string_format(arena, "'%s' is declared here", target->name));
    add_events(&path, target->birth, 0);

    const char *freed = end && end->kind == EVENT_RELEASED ? event_subject(arena, unit, end) : NULL;
    bool is_alias =
        freed && fault->name && strcmp(freed, fault->name) != 0 &&
        !(target->birth && line_of(&path, target->birth->place) == line_of(&path, fault->aliased));
    const char *alias = is_alias ? string_format(arena, "'%s' and '%s' point to the same object",
                                                 fault->name, freed)
                                 : NULL;
    bool is_alias_first = alias && line_of(&path, fault->aliased) <= line_of(&path, end->place);
    if (is_alias_first)
        add_step(&path, fault->aliased, finding->function, 0, alias);
    add_events(&path, end, 0);
    if (alias && !is_alias_first)
        add_step(&path, fault->aliased, finding->function, 0, alias);

    if (fault->probe.kind == PROBE_NULL_TEST)
        add_events(&path, target->use, 0);
    const struct probe *probe = &fault->probe;
    add_step(&path, fault->place, finding->function, 0,
             probe->kind == PROBE_RETURN ? "returned here"
             : probe->inner              ? string_format(arena, "'%s' is called", probe->callee)
                                         : last_step);
    add_events(&path, probe->inner, 1);
}
