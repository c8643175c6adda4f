/* A resource is released by a function of another family. */
#include "checks/rule.h"

#include <string.h>

static bool is_broken_by(const struct probe *probe)
{
    return probe->kind == PROBE_RELEASE && probe->family && probe->target.family &&
           strcmp(probe->family, probe->target.family) != 0;
}

static const char *message(const struct wording *wording)
{
    const struct probe *probe = &wording->fault->probe;
    return string_format(wording->arena, "%s is released by '%s', but needs '%s'", wording->pointer,
                         probe->inner || !probe->callee ? probe->family : probe->callee,
                         wording->target->family);
}

const struct rule rule_mismatched_free = {CHECK_MISMATCHED_FREE, is_broken_by, message,
                                          "released here"};
