/* A string literal or an object defined as const is written. */
#include "checks/rule.h"

static bool is_broken_by(const struct probe *probe)
{
    const struct target *target = &probe->target;
    /* A const local gets its value from ordinary stores, and a returned structure from a call. */
    bool may_be_initialised = target->kind == TARGET_STACK && probe->is_initialiser;
    return probe->kind == PROBE_WRITE && target->is_read_only && !target->is_placed_elsewhere &&
           !may_be_initialised;
}

static const char *message(const struct wording *wording)
{
    return string_format(wording->arena, "write through %s%s to %s, which is read-only",
                         wording->pointer, wording->by_callee,
                         rule_object(wording->arena, wording->target));
}

const struct rule rule_read_only_write = {CHECK_READ_ONLY_WRITE, is_broken_by, message,
                                          "written here"};
