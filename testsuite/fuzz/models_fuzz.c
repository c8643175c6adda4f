/* Any bytes as a models file, bound to a unit that calls what the seeds describe. */
#include "ir/parse.h"
#include "models/catalogue.h"

static const char calls[] = "phial-ir 1\n"
                            "define @pool_get(%pool:ptr, %size:u64)\n"
                            "b0:\n"
                            "call @pool_put, %pool, null\n"
                            "call @conn_open, ?, ?, ? aggregate\n"
                            "call @fatal_error\n"
                            "call @free, %pool\n"
                            "return\n"
                            "end\n";

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    struct text error = {0};
    struct models *models = models_new();
    struct ir_unit *unit = ir_parse("calls", calls, sizeof calls - 1, &error);
    string_vector errors = {0};
    if (models_add_text(models, "fuzz", (const char *)bytes, length, &error))
        models_bind(models, unit, &unit->arena, &errors);
    else if (!error.length)
        __builtin_trap();
    ir_unit_free(unit);
    models_free(models);
    text_free(&error);
    return 0;
}
