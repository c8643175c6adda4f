/* Released memory is released again. */
#include "checks/rule.h"

static bool is_broken_by(const struct probe *probe)
{
    return probe->kind == PROBE_RELEASE && probe->target.status == OBJECT_RELEASED;
}

static const char *message(const struct wording *wording)
{
    return string_format(wording->arena, "%s is freed a second time%s", wording->pointer,
                         wording->fault->probe.inner ? wording->by_callee : "");
}

const struct rule rule_double_free = {CHECK_DOUBLE_FREE, is_broken_by, message, "freed again here"};
