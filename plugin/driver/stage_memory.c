#include "driver/analysis.h"

#include "checks/checks.h"
#include "engine/engine.h"

static void dump_summaries(struct analysis *analysis)
{
    VECTOR_EACH (function, &analysis->unit->functions) {
        const struct summary *summary = engine_summary(analysis->engine, (*function)->symbol);
        text_format(&analysis->output, "%s:\n", ir_function_name(analysis->unit, *function));
        if (summary)
            summary_explain(&analysis->output, analysis->unit, *function, summary);
        else
            text_add(&analysis->output, "  no summary\n");
    }
}

static void print_statistics(struct analysis *analysis, const struct fault_sink *sink)
{
    size_t instructions = 0, hits = 0;
    VECTOR_EACH (function, &analysis->unit->functions)
        instructions += (*function)->instructions.count;
    for (const char *next = text_string(sink->budget_hits); *next; next++)
        hits += *next == '\n';
    text_format(
        &analysis->output,
        "phial: %s: %u functions, %zu instructions, %llu steps, %zu functions hit a budget\n%s",
        analysis->unit->source, analysis->unit->functions.count, instructions,
        (unsigned long long)sink->steps, hits, text_string(sink->budget_hits));
}

void stage_memory_prepare(struct analysis *analysis)
{
    const struct options *options = analysis->options;
    engine_free(analysis->engine);
    analysis->engine = engine_new((struct engine_input){
        .unit = analysis->unit,
        .models = analysis->models,
        .points_to = engine_wants_points_to(analysis->unit) ? analysis_points_to(analysis) : NULL,
        .judge = checks_judge(options->enabled),
        .only_called_are_summarised = !options->json && !options->embed && !options->dumps.count,
        .const_is_not_kept = options->level >= 2,
    });
}

void stage_memory(struct analysis *analysis)
{
    const struct options *options = analysis->options;
    struct finding_collector collector = checks_collector(
        analysis->unit, options->enabled, options->level, &analysis->arena, &analysis->findings);
    struct text budget_hits = {0};
    collector.sink.budget_hits = options->stats ? &budget_hits : NULL;
    collector.sink.trace = options_dumps(options, "states") ? &analysis->output : NULL;
    collector.sink.verdicts = options_dumps(options, "verdicts") ? &analysis->output : NULL;
    if (!analysis->engine)
        stage_memory_prepare(analysis);
    engine_analyse(analysis->engine, &collector.sink);
    if (options_dumps(options, "summaries"))
        dump_summaries(analysis);
    if (options->stats)
        print_statistics(analysis, &collector.sink);
    text_free(&budget_hits);
}

void stage_memory_free(struct analysis *analysis)
{
    engine_free(analysis->engine);
}
