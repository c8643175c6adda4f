/* What is released is not the start of an allocation. */
#include "checks/rule.h"

#include "models/models.h"

#include <string.h>

static bool is_broken_by(const struct probe *probe)
{
    const struct target *target = &probe->target;
    if (probe->kind != PROBE_RELEASE)
        return false;
    /* Other destructors may accept a static object, as fclose does a standard stream. */
    bool is_free = probe->family && strcmp(probe->family, MODEL_HEAP_FAMILY) == 0;
    if (target->kind == TARGET_HEAP)
        return !range_has_zero(target->offset) && target->family;
    return target->kind == TARGET_STACK || target->kind == TARGET_LITERAL ||
           (is_free && (target->kind == TARGET_GLOBAL || target->kind == TARGET_FUNCTION));
}

static const char *message(const struct wording *wording)
{
    const char *where =
        wording->target->kind == TARGET_HEAP
            ? "into the middle of an allocation"
            : string_format(wording->arena, "to %s", rule_object(wording->arena, wording->target));
    return string_format(wording->arena, "%s is freed%s, but points %s", wording->pointer,
                         wording->fault->probe.inner ? wording->by_callee : "", where);
}

const struct rule rule_invalid_free = {CHECK_INVALID_FREE, is_broken_by, message, "freed here"};
