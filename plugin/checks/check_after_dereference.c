/* A pointer is tested for null although every path has already dereferenced it. */
#include "checks/rule.h"

static bool is_broken_by(const struct probe *probe)
{
    return probe->kind == PROBE_NULL_TEST && probe->target.use;
}

static const char *message(const struct wording *wording)
{
    return string_format(wording->arena, "%s is tested for null after it was dereferenced",
                         wording->pointer);
}

const struct rule rule_check_after_dereference = {CHECK_CHECK_AFTER_DEREFERENCE, is_broken_by,
                                                  message, "tested here, too late"};
