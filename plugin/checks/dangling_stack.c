/* A pointer into a stack frame is returned, or used after the variable's scope has ended. */
#include "checks/rule.h"

static bool is_broken_by(const struct probe *probe)
{
    if (probe->kind == PROBE_RETURN)
        return probe->target.kind == TARGET_STACK;
    return probe_is_access(probe) && probe->target.status == OBJECT_ENDED;
}

static const char *message(const struct wording *wording)
{
    const char *object = rule_object(wording->arena, wording->target);
    if (wording->fault->probe.kind == PROBE_RETURN)
        return string_format(wording->arena, "a pointer to %s is returned", object);
    return string_format(wording->arena, "use of %s%s, which points to %s after its lifetime",
                         wording->pointer, wording->by_callee, object);
}

const struct rule rule_dangling_stack = {CHECK_DANGLING_STACK, is_broken_by, message, "used here"};
