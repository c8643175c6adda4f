#include "driver/analysis.h"

void analysis_error(struct analysis *analysis, ir_place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *message = string_format_list(&analysis->arena, format, arguments);
    va_end(arguments);
    VECTOR_PUSH(&analysis->arena, &analysis->errors, {place, message});
}

const struct points_to *analysis_points_to(struct analysis *analysis)
{
    struct points_to_options options = {
        .call_site_contexts = analysis->options->call_site_contexts,
    };
    if (!analysis->points_to)
        analysis->points_to = points_to_solve(analysis->unit, analysis->models, options);
    return analysis->points_to;
}

void analysis_run(struct analysis *analysis, const struct ir_unit *unit,
                  const struct options *options)
{
    *analysis = (struct analysis){.compiled = unit, .unit = unit, .options = options};
    stage_ir(analysis);
    stage_models(analysis);
    stage_summaries(analysis);
    if (analysis->errors.count)
        return;
    stage_flow(analysis);
    stage_points_to(analysis);
    stage_memory(analysis);
    stage_summaries_review(analysis);
    stage_alias(analysis);
    stage_shape(analysis);
    findings_sort(&analysis->findings, analysis->unit);
    stage_report(analysis);
    stage_points_to_statistics(analysis);
}

void analysis_free(struct analysis *analysis)
{
    stage_alias_free(analysis);
    stage_memory_free(analysis);
    points_to_free(analysis->points_to);
    stage_summaries_free(analysis);
    models_free(analysis->library);
    text_free(&analysis->output);
    text_free(&analysis->sidecar);
    arena_free(&analysis->arena);
}
