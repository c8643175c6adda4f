/* Whatever reads as a sidecar can be written in every format, the JSON ones valid. */
#include "report/fingerprint.h"
#include "report/formats.h"
#include "report/sidecar.h"

#include <stdlib.h>
#include <string.h>

static void write_all_formats(const struct report *report)
{
    void (*const as_json[])(struct text *, const struct report *) = {format_json, format_sarif,
                                                                     format_gitlab};
    struct text out = {0};
    for (size_t i = 0; i < COUNT_OF(as_json); i++) {
        as_json[i](&out, report);
        json_t *json = json_loadb(out.bytes, out.length, 0, NULL);
        if (!json)
            abort();
        json_decref(json);
        out.length = 0;
    }
    format_text(&out, report);
    format_html(&out, report);
    text_free(&out);
}

/* The page quotes source files, and the fuzzer is not to choose which. */
static void forget_files(struct sources *sources, const struct record *record)
{
    intern_string(&sources->names, record->location.file);
    VECTOR_EACH (step, &record->path)
        intern_string(&sources->names, step->location.file);
    while (sources->files.count < sources->names.strings.count)
        VECTOR_PUSH(&sources->names.arena, &sources->files, {.text = {0}});
}

/* Where Jansson can read the whole, it finds the same IR and the same end. */
static void compare_with_jansson(const struct sidecar *sidecar, const char *bytes, size_t size,
                                 size_t used)
{
    json_error_t where;
    json_t *whole = json_loadb(bytes, size, JSON_DISABLE_EOF_CHECK, &where);
    const char *ir = json_string_value(json_object_get(whole, "ir"));
    if (whole && ((size_t)where.position != used || (ir && strcmp(ir, sidecar->ir) != 0)))
        abort();
    json_decref(whole);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct sidecar sidecar;
    struct sources sources = {0};
    struct text error = {0};
    size_t used;
    if (sidecar_parse(&sidecar, "s", (const char *)bytes, size, &used, &error)) {
        compare_with_jansson(&sidecar, (const char *)bytes, size, used);
        records_merge(&sidecar.records);
        records_fingerprint(&sidecar.arena, &sidecar.records);
        VECTOR_EACH (record, &sidecar.records)
            forget_files(&sources, record);
        write_all_formats(&(struct report){
            .findings = sidecar.records, .root = sidecar.directory, .sources = &sources});
    } else if (!error.length) {
        abort();
    }
    sources_free(&sources);
    sidecar_free(&sidecar);
    text_free(&error);
    return 0;
}
