/* The last pointer to an owned allocation is lost. */
#include "checks/rule.h"

#include <string.h>

static bool is_broken_by(const struct probe *probe)
{
    return probe->kind == PROBE_LOSS;
}

static const char *message(const struct wording *wording)
{
    struct arena *arena = wording->arena;
    const struct fault *fault = wording->fault;
    const char *allocator = rule_quoted(arena, wording->target->birth->callee, "a call");
    const char *repeats = fault->probe.how == LOSS_EACH_ITERATION ? " as the loop repeats" : "";
    /* A fingerprint leaves out the member's name, and goes by what follows it. */
    if (fault->member && !strstr(fault->member, "(...)") && !strstr(fault->member, "()") &&
        !(fault->name && strcmp(fault->name, fault->member) == 0))
        return string_format(arena, "leak of '%s" LEAK_ORIGIN_OPENING "%s %s)%s", fault->member,
                             fault->name ? "as" : "by", fault->name ? wording->pointer : allocator,
                             repeats);
    if (fault->name)
        return string_format(arena, "leak of %s%s", wording->pointer, repeats);
    return string_format(arena, "leak of what %s allocated%s", allocator, repeats);
}

const struct rule rule_leak = {CHECK_LEAK, is_broken_by, message,
                               "the last pointer to it is lost here"};
