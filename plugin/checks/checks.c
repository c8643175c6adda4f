#include "checks/checks.h"

#include "checks/path.h"

#include <string.h>

/* Each is defined in the file of its name. The first rule that a probe breaks is its fault. */
// clang-format off
#define EACH_RULE(DO) \
    DO(null_dereference) \
    DO(uninitialized_pointer) \
    DO(use_after_free) \
    DO(double_free) \
    DO(dangling_stack) \
    DO(invalid_free) \
    DO(mismatched_free) \
    DO(leak) \
    DO(read_only_write) \
    DO(out_of_bounds) \
    DO(unrelated_pointers) \
    DO(overlap) \
    DO(unchecked_result) \
    DO(check_after_dereference)
// clang-format on

#define DECLARE_RULE(name) extern const struct rule rule_##name;
#define POINT_TO_RULE(name) &rule_##name,

EACH_RULE(DECLARE_RULE)
static const struct rule *const rules[] = {EACH_RULE(POINT_TO_RULE)};

const char *rule_quoted(struct arena *arena, const char *name, const char *otherwise)
{
    return name ? string_format(arena, "'%s'", name) : otherwise;
}

const char *rule_object(struct arena *arena, const struct target *target)
{
    static const char *const kinds[] = {
        [TARGET_HEAP] = "allocation",        [TARGET_STACK] = "local variable",
        [TARGET_GLOBAL] = "static variable", [TARGET_LITERAL] = "string literal",
        [TARGET_FUNCTION] = "function",
    };
    const char *kind = kinds[target->kind] ? kinds[target->kind] : "object";
    if (target->name)
        return string_format(arena, "%s '%s'", kind, target->name);
    return target->kind == TARGET_STACK ? "memory on the stack"
                                        : string_format(arena, "the %s", kind);
}

/* A default check that is switched off still judges, so that the others see the same states. */
static int decide(const struct judge *judge, const struct probe *probe)
{
    for (int i = 0; i < (int)COUNT_OF(rules); i++)
        if ((judge->enabled & CHECK_BIT(rules[i]->check)) && rules[i]->is_broken_by(probe))
            return i;
    return NO_FAULT;
}

struct judge checks_judge(check_set enabled)
{
    return (struct judge){decide, enabled | check_defaults(),
                          enabled & CHECK_BIT(CHECK_CHECK_AFTER_DEREFERENCE)};
}

static bool wants(const struct fault_sink *sink, int check)
{
    return ((const struct finding_collector *)sink)->enabled & CHECK_BIT(rules[check]->check);
}

static void report(struct fault_sink *sink, const struct ir_function *function,
                   const struct fault *fault, const struct witness *witness)
{
    struct finding_collector *collector = (struct finding_collector *)sink;
    const struct rule *rule = rules[fault->check];
    struct arena *arena = collector->arena;
    const struct ir_symbol *symbol = &collector->unit->symbols.items[function->symbol];
    struct finding finding = {.check = rule->check,
                              .level = verdict_level(witness->assumptions),
                              .place = fault->place ? fault->place : symbol->place,
                              .function = symbol->name};
    if (finding.level > collector->level)
        return;
    const char *callee = fault->probe.callee;
    finding.message = rule->message(&(struct wording){
        arena, fault, &fault->probe.target, rule_quoted(arena, fault->name, "a pointer"),
        callee ? string_format(arena, " in '%s'", callee) : ""});
    path_build(arena, collector->unit, fault, witness, rule->last_step, &finding);
    VECTOR_PUSH(arena, collector->findings, finding);
}

struct finding_collector checks_collector(const struct ir_unit *unit, check_set enabled, int level,
                                          struct arena *arena, finding_vector *findings)
{
    return (struct finding_collector){
        {.wants = wants, .report = report}, unit, enabled, level, arena, findings};
}
