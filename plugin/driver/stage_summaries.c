/* `summaries=`: calls into other units, known from an earlier `phial link`.
 *
 * That link may be older than the sources. Finding out costs reading them, so it is done only when
 * the unit has findings; if some summaries prove stale, the unit is analysed again without them. */
#include "driver/analysis.h"

#include "engine/engine.h"
#include "link/imports.h"
#include "models/syntax.h"
#include "report/path.h"

#define STALE_SUMMARIES_SHOWN 3

static void prepare_engine(struct analysis *analysis)
{
    stage_memory_prepare(analysis);
    VECTOR_EACH (import, &analysis->imports->all)
        if (!import->changed)
            engine_set_summary(analysis->engine, import->symbol, import->summary);
}

void stage_summaries(struct analysis *analysis)
{
    const struct options *options = analysis->options;
    if (!options->summaries.count || analysis->errors.count)
        return;
    struct text error = {0};
    string_vector reported = {0}; /* by stage_models */
    analysis->imports = ARENA_NEW(&analysis->arena, struct imports);
    if (imports_read(analysis->imports, &options->summaries, analysis->compiled, analysis->models,
                     options->level, &error)) {
        analysis->unit = analysis->imports->unit;
        analysis->models =
            models_bind(analysis->library, analysis->unit, &analysis->arena, &reported);
        prepare_engine(analysis);
    } else {
        analysis_error(analysis, 0, "%s", text_string(&error));
    }
    text_free(&error);
}

/* The link saw through its attributes, and they would not agree with the summaries that remain. */
static void forget_family(struct analysis *analysis, uint32_t symbol)
{
    const struct model *model = analysis->models[symbol];
    if (!model || !model->family)
        return;
    struct model unknown = model_unknown(model->name);
    analysis->models[symbol] = arena_copy(&analysis->arena, &unknown, sizeof unknown);
}

static void note_stale(struct analysis *analysis, const struct import *import)
{
    struct arena *arena = &analysis->arena;
    const struct ir_symbol *symbol = &analysis->unit->symbols.items[import->symbol];
    const char *message = string_format(
        arena,
        "phial: the summary of '%s' in '%s' is out of date and was not used, since '%s' has "
        "changed; compile that and run 'phial link -o' again",
        symbol->name, import->file->store.path,
        path_shorten(import->changed, path_working_directory(arena)));
    VECTOR_PUSH(arena, &analysis->notes, {0, message});
}

static void analyse_without_stale(struct analysis *analysis)
{
    uint32_t stale = 0, before = analysis->findings.count;
    VECTOR_EACH (import, &analysis->imports->all)
        if (import->changed) {
            forget_family(analysis, import->symbol);
            stale++;
        }
    if (!stale)
        return;
    imports_drop_stale(analysis->imports);
    points_to_free(analysis->points_to);
    analysis->points_to = NULL;
    prepare_engine(analysis);
    analysis->findings.count = 0;
    stage_memory(analysis);
    uint32_t room = analysis->findings.count < before ? STALE_SUMMARIES_SHOWN : 0;
    VECTOR_EACH (import, &analysis->imports->all)
        if (import->changed && room) {
            note_stale(analysis, import);
            room--;
        }
}

/* By symbol: a summary in use that its analysis may have read, or NULL. */
static const struct import **trace_imports(struct analysis *analysis)
{
    const struct flow_graph *graph = engine_dependencies(analysis->engine);
    const struct import **reached =
        ARENA_ARRAY(&analysis->arena, const struct import *, graph->count);
    index_vector queue = {0};
    VECTOR_EACH (import, &analysis->imports->all)
        if (!import->changed) {
            reached[import->symbol] = import;
            VECTOR_PUSH(&analysis->arena, &queue, import->symbol);
        }
    for (uint32_t i = 0; i < queue.count; i++)
        VECTOR_EACH (user, &graph->nodes[queue.items[i]].predecessors)
            if (!reached[*user]) {
                reached[*user] = reached[queue.items[i]];
                VECTOR_PUSH(&analysis->arena, &queue, *user);
            }
    return reached;
}

/* Not every change can be noticed, so a warning says what it rests on and how to renew that. As a
 * step of the path, the advice is shown exactly when the warning is. */
static void add_advice(struct analysis *analysis)
{
    const struct import **reached = trace_imports(analysis);
    struct interner names = {0};
    VECTOR_OF(const struct import *) by_name = {0};
    VECTOR_EACH (function, &analysis->unit->functions) {
        const char *name = ir_function_name(analysis->unit, *function);
        if (reached[(*function)->symbol] && intern_id(&names, name, strlen(name)) == by_name.count)
            VECTOR_PUSH(&analysis->arena, &by_name, reached[(*function)->symbol]);
    }
    VECTOR_EACH (finding, &analysis->findings) {
        uint32_t id = intern_find(&names, finding->function, strlen(finding->function));
        if (id >= by_name.count)
            continue;
        const char *advice = string_format(
            &analysis->arena,
            "calls into other files are known from '%s'; if they have changed, compile them and "
            "run 'phial link -o' again",
            by_name.items[id]->file->store.path);
        VECTOR_PUSH(&analysis->arena, &finding->path,
                    {finding->place, finding->function, 0, advice});
    }
    interner_free(&names);
}

void stage_summaries_review(struct analysis *analysis)
{
    if (!analysis->imports || !analysis->imports->all.count || !analysis->findings.count)
        return;
    struct text error = {0};
    if (imports_check(analysis->imports, &error)) {
        analyse_without_stale(analysis);
        add_advice(analysis);
    } else {
        analysis->findings.count = 0;
        analysis_error(analysis, 0, "%s", text_string(&error));
    }
    text_free(&error);
}

void stage_summaries_free(struct analysis *analysis)
{
    if (analysis->imports)
        imports_free(analysis->imports);
}
