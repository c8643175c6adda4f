/* A pointer that was never given a value is dereferenced or released. */
#include "checks/rule.h"

static bool is_broken_by(const struct probe *probe)
{
    return (probe_is_access(probe) || probe->kind == PROBE_RELEASE) &&
           probe->target.kind == TARGET_UNDEFINED;
}

static const char *message(const struct wording *wording)
{
    return string_format(wording->arena, "%s is %s%s before it is initialized", wording->pointer,
                         wording->fault->probe.kind == PROBE_RELEASE ? "freed" : "used",
                         wording->fault->probe.kind == PROBE_RELEASE && !wording->fault->probe.inner
                             ? ""
                             : wording->by_callee);
}

const struct rule rule_uninitialized_pointer = {CHECK_UNINITIALIZED_POINTER, is_broken_by, message,
                                                "used here, with no value"};
