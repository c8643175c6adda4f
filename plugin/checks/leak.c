/* The last pointer to an owned allocation is lost. */
#include "checks/rule.h"

static bool is_broken_by(const struct probe *probe)
{
    return probe->kind == PROBE_LOSS;
}

static const char *message(const struct wording *wording)
{
    struct arena *arena = wording->arena;
    const char *what =
        wording->fault->name
            ? wording->pointer
            : string_format(arena, "what %s allocated",
                            rule_quoted(arena, wording->target->birth->callee, "a call"));
    bool repeats = wording->fault->probe.how == LOSS_EACH_ITERATION;
    return string_format(arena, "leak of %s%s", what, repeats ? " as the loop repeats" : "");
}

const struct rule rule_leak = {CHECK_LEAK, is_broken_by, message,
                               "the last pointer to it is lost here"};
