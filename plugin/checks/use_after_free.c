/* Released memory is read or written. */
#include "checks/rule.h"

static bool is_broken_by(const struct probe *probe)
{
    return probe_is_access(probe) && probe->target.status == OBJECT_RELEASED;
}

static const char *message(const struct wording *wording)
{
    if (wording->fault->accessed)
        return string_format(wording->arena, "use of '%s' after %s was freed",
                             wording->fault->accessed, wording->pointer);
    return string_format(wording->arena, "use of %s%s after it was freed", wording->pointer,
                         wording->by_callee);
}

const struct rule rule_use_after_free = {CHECK_USE_AFTER_FREE, is_broken_by, message, "used here"};
