#include "alias/markers.h"
#include "driver/analysis.h"

static struct alias_input input_of(struct analysis *analysis)
{
    return (struct alias_input){analysis->unit, analysis->models, analysis_points_to(analysis),
                                analysis->options->alias_depth, analysis->options->path_length};
}

/* NULL if the assertion is proved. */
static const char *complaint_of(struct arena *arena, const struct alias_marker *marker)
{
    bool wants_must = marker->kind == ALIAS_ASSERT_MUST || marker->kind == ALIAS_ASSERT_NULL;
    if (marker->answer == ALIAS_UNREACHED || marker->answer == (wants_must ? ALIAS_MUST : ALIAS_NO))
        return NULL;
    const char *a = marker->texts[0], *b = marker->texts[1];
    bool is_about_null = marker->kind == ALIAS_ASSERT_NULL || marker->kind == ALIAS_ASSERT_NOT_NULL;
    if (marker->answer != ALIAS_MAY && is_about_null)
        return string_format(arena, "assertion fails: '%s' is %s null", a,
                             wants_must ? "never" : "always");
    if (marker->answer != ALIAS_MAY)
        return string_format(arena, "assertion fails: '%s' and '%s' %s alias", a, b,
                             wants_must ? "never" : "always");
    const char *cause = marker->effort == ALIAS_COMPLETE ? "" : " within the step budget";
    if (is_about_null)
        return string_format(arena, "cannot prove%s that '%s' is %snull", cause, a,
                             wants_must ? "" : "not ");
    return string_format(arena, "cannot prove%s that '%s' and '%s' %s alias", cause, a, b,
                         wants_must ? "must" : "do not");
}

static void report_marker(struct analysis *analysis, const struct alias_marker *marker)
{
    static const char *const answers[] = {"may", "must", "no", "no, as this is never reached,"};
    struct arena *arena = &analysis->arena;
    ir_place place = marker->function->instructions.items[marker->instruction].place;
    if (marker->kind == ALIAS_SHOW) {
        VECTOR_PUSH(
            arena, &analysis->notes,
            {place, string_format(arena, "alias: %s for '%s' and '%s'", answers[marker->answer],
                                  marker->texts[0], marker->texts[1])});
        return;
    }
    const char *complaint = complaint_of(arena, marker);
    if (!complaint || !(analysis->options->enabled & CHECK_BIT(CHECK_ASSERTION)))
        return;
    struct finding finding = {.check = CHECK_ASSERTION,
                              .level = 1,
                              .place = place,
                              .function = ir_function_name(analysis->unit, marker->function),
                              .message = complaint};
    VECTOR_PUSH(arena, &finding.path, {place, finding.function, 0, "asserted here"});
    VECTOR_PUSH(arena, &analysis->findings, finding);
}

static void report_effort(struct analysis *analysis, const struct ir_function *function,
                          enum alias_effort effort)
{
    if (effort != ALIAS_COMPLETE && analysis->options->stats)
        text_format(&analysis->output, "phial: alias: '%s' hit the step budget: %s\n",
                    ir_function_name(analysis->unit, function),
                    effort == ALIAS_ABANDONED ? "nothing is stated of it"
                                              : "some calls were not followed");
}

static void answer_markers(struct analysis *analysis)
{
    alias_marker_vector markers = alias_find_markers(&analysis->arena, analysis->unit);
    if (!markers.count)
        return;
    struct alias_input input = input_of(analysis);
    alias_answer_markers(&input, &markers);
    VECTOR_EACH (marker, &markers) {
        report_marker(analysis, marker);
        if (marker == markers.items || marker->function != marker[-1].function)
            report_effort(analysis, marker->function, marker->effort);
    }
}

static void report_statistics(struct analysis *analysis)
{
    uint64_t steps = 0, points = 0, claims = 0;
    for (uint32_t i = 0; i < analysis->unit->functions.count; i++) {
        const struct alias_function_facts *facts = &analysis->alias->functions[i];
        steps += facts->steps;
        points += facts->points.count;
        claims += facts->claims.count;
        report_effort(analysis, analysis->unit->functions.items[i], facts->effort);
    }
    text_format(&analysis->output,
                "phial: alias: %llu steps, %llu points with classes, %llu claims\n",
                (unsigned long long)steps, (unsigned long long)points, (unsigned long long)claims);
}

void stage_alias(struct analysis *analysis)
{
    const struct options *options = analysis->options;
    answer_markers(analysis);
    unsigned requests = (options->json || options->embed ? ALIAS_CLASSES : 0) |
                        (options->audit ? ALIAS_CLAIMS : 0) |
                        (options_dumps(options, "alias") ? ALIAS_LISTING : 0) |
                        (options_dumps(options, "alias-dot") ? ALIAS_PICTURES : 0);
    if (!requests)
        return;
    struct alias_input input = input_of(analysis);
    analysis->alias = alias_facts_new(&input, requests);
    text_add(&analysis->output, text_string(&analysis->alias->listing));
    text_add(&analysis->output, text_string(&analysis->alias->pictures));
    if (options->stats)
        report_statistics(analysis);
}

void stage_alias_free(struct analysis *analysis)
{
    alias_facts_free(analysis->alias);
}
