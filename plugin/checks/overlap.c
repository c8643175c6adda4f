/* The source and destination of a copy that forbids it overlap. */
#include "checks/rule.h"

#include <string.h>

/* Copying an object onto itself is left alone: GCC does that for `*p = *p`. */
static bool is_broken_by(const struct probe *probe)
{
    return probe->kind == PROBE_COPY && probe->distance && probe->distance < probe->size &&
           probe->distance > -probe->size;
}

static const char *message(const struct wording *wording)
{
    const struct fault *fault = wording->fault;
    if (fault->name && fault->other_name && strcmp(fault->name, fault->other_name) == 0)
        return string_format(wording->arena, "copy between overlapping parts of %s%s",
                             wording->pointer, wording->by_callee);
    return string_format(wording->arena, "copy from %s to %s%s, which overlap",
                         rule_quoted(wording->arena, wording->fault->other_name, "a pointer"),
                         wording->pointer, wording->by_callee);
}

const struct rule rule_overlap = {CHECK_OVERLAP, is_broken_by, message, "copied here"};
