/* Any bytes as a summaries file and, since few of those pass the checksums, as the record of a
 * function in a sound one. Whatever is accepted is applied to a caller. */
#include "checks/checks.h"
#include "engine/engine.h"
#include "ir/parse.h"
#include "link/imports.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static const char caller[] = "phial-ir 1\n"
                             "variable @table\n"
                             "define @caller(%p:ptr):i32\n"
                             "local &slot size 8\n"
                             "b0:\n"
                             "%block:ptr = call @malloc, 16 !1\n"
                             "store &slot, %p !2\n"
                             "%first:ptr = call @callee, %block, &slot !3\n"
                             "%second:ptr = call @callee, %first, @table !4\n"
                             "%value:i32 = load %block !5\n"
                             "call @free, %second !6\n"
                             "return %value !7\n"
                             "end\n";

static void analyse(struct imports *imports, struct models *models)
{
    struct ir_unit *unit = imports->unit;
    string_vector errors = {0};
    finding_vector findings = {0};
    struct engine *engine = engine_new((struct engine_input){
        .unit = unit,
        .models = models_bind(models, unit, &unit->arena, &errors),
        .judge = checks_judge(check_defaults()),
    });
    struct finding_collector collector =
        checks_collector(unit, check_defaults(), 2, &unit->arena, &findings);
    VECTOR_EACH (import, &imports->all)
        engine_set_summary(engine, import->symbol, import->summary);
    engine_analyse(engine, &collector.sink);
    engine_free(engine);
}

static void compile_with(const void *bytes, size_t size, struct models *models)
{
    struct text error = {0};
    struct ir_unit *unit = ir_parse("caller", caller, sizeof caller - 1, &error);
    int descriptor = memfd_create("summaries", 0);
    if (write(descriptor, bytes, size) != (ssize_t)size)
        abort();
    const char *path = string_format(&unit->arena, "/proc/self/fd/%d", descriptor);
    string_vector paths = {&path, 1, 1}, errors = {0};
    struct imports imports;
    if (imports_read(&imports, &paths, unit, models_bind(models, unit, &unit->arena, &errors), 2,
                     &error)) {
        analyse(&imports, models);
        imports_check(&imports, &error);
    } else if (!error.length) {
        abort();
    }
    imports_free(&imports);
    close(descriptor);
    ir_unit_free(unit);
    text_free(&error);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static struct models *models;
    struct store_writer writer = {0};
    models = models ? models : models_new();
    entry_add_about(&writer, &(struct entry_about){8, 1, "/"});
    entry_add_part(&writer, 0, &(index_vector){0});
    store_add(&writer, "callee", (const char *)bytes, size);
    store_add(&writer, "table", (const char *)bytes, size);
    struct text file = store_finish(&writer);
    compile_with(file.bytes, file.length, models);
    compile_with(bytes, size, models);
    text_free(&file);
    return 0;
}
