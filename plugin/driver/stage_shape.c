#include "driver/analysis.h"

#include "shape/contracts.h"
#include "shape/shape.h"
#include "support/file.h"

#include <string.h>

static bool unit_has_markers(const struct ir_unit *unit)
{
    VECTOR_EACH (symbol, &unit->symbols)
        if (symbol->flags & IR_INTRINSIC && strstr(symbol->name, "shape"))
            return true;
    return false;
}

static bool load_library(struct analysis *analysis, struct library *library)
{
    const char *path = analysis->options->relations;
    struct text source = {0}, error = {0};
    library_add_shipped(library);
    bool is_loaded = !path || (file_read_text(path, LIBRARY_MOST_BYTES, &source, &error) &&
                               library_add(library, path, text_string(&source), &error) &&
                               vocabulary_check_library(library, &error));
    if (!is_loaded)
        analysis_error(analysis, 0, "%s", text_string(&error));
    text_free(&source);
    text_free(&error);
    return is_loaded;
}

/* Reports the malformed ones, and says whether there are any at all. */
static bool check_contracts(struct analysis *analysis, const struct library *library,
                            const struct ir_function *function)
{
    bool has_contract = false;
    VECTOR_EACH (instruction, &function->instructions) {
        if (!contract_is_marker(analysis->unit, instruction))
            continue;
        struct contract contract;
        struct text error = {0};
        if (!contract_read(analysis->unit, library, instruction, &contract, &error))
            analysis_error(analysis, instruction->place, "malformed contract: %s",
                           text_string(&error));
        text_free(&error);
        has_contract = true;
    }
    return has_contract;
}

static void prove(struct analysis *analysis, const struct shape_request *request,
                  const struct ir_function *function)
{
    const char *name = ir_function_name(analysis->unit, function);
    if (request->dump)
        text_format(request->dump, "shape of %s\n", name);
    struct finding finding;
    struct shape_result result = shape_prove(request, function, &finding);
    VECTOR_PUSH(&analysis->arena, &analysis->shapes->functions, result);
    if (result.verdict != SHAPE_PROVED)
        VECTOR_PUSH(&analysis->arena, &analysis->findings, finding);
    if (request->dump || analysis->options->stats)
        text_format(&analysis->output, "phial: shape: %s: %s in %llu steps\n", name,
                    shape_verdict_name(result.verdict), (unsigned long long)result.steps);
}

static void prove_all(struct analysis *analysis, const struct library *library)
{
    const struct options *options = analysis->options;
    struct shape_request request = {
        .arena = &analysis->arena,
        .unit = analysis->unit,
        .models = analysis->models,
        .library = library,
        .budget = options->shape_budget ? options->shape_budget : SHAPE_DEFAULT_BUDGET,
        .dump = options_dumps(options, "shape") ? &analysis->output : NULL,
    };
    uint32_t errors = analysis->errors.count;
    VECTOR_OF(const struct ir_function *) wanted = {0};
    VECTOR_EACH (function, &analysis->unit->functions)
        if (check_contracts(analysis, library, *function))
            VECTOR_PUSH(&analysis->arena, &wanted, *function);
    for (uint32_t i = 0; i < wanted.count && analysis->errors.count == errors; i++)
        prove(analysis, &request, wanted.items[i]);
}

void stage_shape(struct analysis *analysis)
{
    const struct options *options = analysis->options;
    if (!(options->enabled & CHECK_BIT(CHECK_SHAPE)) && !options_dumps(options, "shape"))
        return;
    analysis->shapes = ARENA_NEW(&analysis->arena, struct shape_results);
    if (!options->relations && !unit_has_markers(analysis->unit))
        return;
    struct library library = {0};
    if (load_library(analysis, &library))
        prove_all(analysis, &library);
    library_free(&library);
}
