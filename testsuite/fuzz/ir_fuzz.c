/* Whatever reads as IR prints as a text that reads back the same, and can be linked. */
#include "ir/parse.h"
#include "ir/print.h"
#include "ir/verify.h"
#include "link/program.h"

#include <stdlib.h>
#include <string.h>

static void check_round_trip(const struct text *printed)
{
    struct text again = {0}, error = {0};
    struct ir_unit *unit = ir_parse("again", printed->bytes, printed->length, &error);
    if (!unit)
        abort();
    ir_print_unit(&again, unit);
    if (strcmp(again.bytes, printed->bytes) != 0)
        abort();
    ir_print_graphs(&again, unit);
    ir_unit_free(unit);
    text_free(&again);
}

/* With itself under another name, so that every symbol meets a rival. */
static void check_link(const struct text *printed)
{
    struct program_input inputs[] = {{"a", "/a", {0}}, {"b", "/b", {0}}};
    struct text error = {0};
    struct models *models = models_new();
    for (uint32_t count = 1; count <= COUNT_OF(inputs); count++) {
        for (uint32_t i = 0; i < count; i++)
            text_append(&inputs[i].ir, printed->bytes, printed->length);
        struct program *program = program_link(inputs, count, models, 1, &error);
        if (program && !ir_verify(program->unit, &error))
            abort();
        program_free(program);
    }
    models_free(models);
    text_free(&error);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct text printed = {0}, error = {0};
    struct ir_unit *unit = ir_parse("fuzz", (const char *)bytes, size, &error);
    if (unit) {
        ir_print_unit(&printed, unit);
        check_round_trip(&printed);
        check_link(&printed);
    } else if (!error.length) {
        abort();
    }
    ir_unit_free(unit);
    text_free(&printed);
    text_free(&error);
    return 0;
}
