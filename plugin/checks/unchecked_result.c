/* A result that is null on failure is used before it is tested. */
#include "checks/rule.h"

static bool is_broken_by(const struct probe *probe)
{
    return probe_is_access(probe) && probe->target.may_fail;
}

static const char *message(const struct wording *wording)
{
    const struct event *birth = wording->target->birth;
    return string_format(wording->arena, "use of %s%s, which is null if %s fails", wording->pointer,
                         wording->by_callee,
                         rule_quoted(wording->arena, birth ? birth->callee : NULL, "a call"));
}

const struct rule rule_unchecked_result = {CHECK_UNCHECKED_RESULT, is_broken_by, message,
                                           "used here without a test"};
