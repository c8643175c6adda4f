/* An access lies outside its object, whatever value its offset has. */
#include "checks/rule.h"

static bool is_broken_by(const struct probe *probe)
{
    const struct target *target = &probe->target;
    if (!probe_is_access(probe) || !probe->size)
        return false;
    return target->is_past_end ||
           (target->size >= 0 &&
            (target->offset.high < 0 || target->offset.low + probe->size > target->size));
}

static const char *message(const struct wording *wording)
{
    struct arena *arena = wording->arena;
    const struct target *target = wording->target;
    const struct fault *fault = wording->fault;
    const char *access =
        string_format(arena, "%s %s%s", fault->probe.kind == PROBE_WRITE ? "write" : "read",
                      fault->accessed ? string_format(arena, "of '%s'", fault->accessed)
                      : fault->name && fault->name[0] == '&'
                          ? string_format(arena, "at '%s'", fault->name + 1)
                          : string_format(arena, "through %s", wording->pointer),
                      wording->by_callee);
    const char *object = rule_object(arena, target);
    if (target->size < 0)
        return string_format(arena, "%s is past the end of %s", access, object);
    if (target->offset.high < 0)
        return string_format(arena, "%s is before the start of %s", access, object);
    return string_format(arena, "%s needs %llu bytes, but %s has %lld", access,
                         (unsigned long long)(target->offset.low + fault->probe.size), object,
                         (long long)target->size);
}

const struct rule rule_out_of_bounds = {CHECK_OUT_OF_BOUNDS, is_broken_by, message,
                                        "accessed here"};
