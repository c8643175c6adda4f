/* A null that the program set or tested is read, written or called. */
#include "checks/rule.h"

#include <string.h>

static bool is_broken_by(const struct probe *probe)
{
    const struct target *target = &probe->target;
    return probe_is_access(probe) && target->kind == TARGET_NULL && target->is_evident &&
           !target->may_fail;
}

static const char *message(const struct wording *wording)
{
    const struct fault *fault = wording->fault;
    const char *verb = fault->probe.kind == PROBE_CALL ? "call through" : "dereference of";
    if (!fault->name || strcmp(fault->name, "NULL") == 0)
        return string_format(wording->arena, "%s a null pointer%s", verb, wording->by_callee);
    return string_format(wording->arena, "%s null pointer %s%s", verb, wording->pointer,
                         wording->by_callee);
}

const struct rule rule_null_dereference = {CHECK_NULL_DEREFERENCE, is_broken_by, message,
                                           "dereferenced here"};
