/* Pointers into two different objects are subtracted or ordered. */
#include "checks/rule.h"

static bool is_distinct_object(const struct target *target)
{
    /* Rebasing from a block that realloc moved is common, and works. */
    return target->kind >= TARGET_HEAP && target->kind != TARGET_FUNCTION &&
           !target->is_placed_elsewhere && target->status < OBJECT_RELEASED &&
           (target->kind != TARGET_HEAP || target->family);
}

static bool is_broken_by(const struct probe *probe)
{
    return (probe->kind == PROBE_ORDER || probe->kind == PROBE_SUBTRACT) &&
           probe->target.root != probe->other.root && is_distinct_object(&probe->target) &&
           is_distinct_object(&probe->other);
}

static const char *message(const struct wording *wording)
{
    const struct fault *fault = wording->fault;
    return string_format(wording->arena, "%s and %s are %s, but point into different objects",
                         wording->pointer,
                         rule_quoted(wording->arena, fault->other_name, "another"),
                         fault->probe.kind == PROBE_ORDER ? "compared for order" : "subtracted");
}

const struct rule rule_unrelated_pointers = {CHECK_UNRELATED_POINTERS, is_broken_by, message,
                                             "they meet here"};
