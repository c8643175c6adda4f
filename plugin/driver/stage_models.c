#include "driver/analysis.h"

void stage_models(struct analysis *analysis)
{
    analysis->library = models_new();
    VECTOR_EACH (path, &analysis->options->models) {
        struct text error = {0};
        if (!models_load(analysis->library, *path, &error))
            analysis_error(analysis, 0, "%s", text_string(&error));
        text_free(&error);
    }
    if (analysis->errors.count)
        return;
    string_vector errors = {0};
    analysis->models = models_bind(analysis->library, analysis->unit, &analysis->arena, &errors);
    VECTOR_EACH (error, &errors)
        analysis_error(analysis, 0, "%s", *error);
}
