#include "driver/analysis.h"

#include "driver/stage_facts.h"
#include "ir/print.h"
#include "report/baseline.h"
#include "report/fingerprint.h"
#include "report/path.h"
#include "report/sidecar.h"
#include "report/silencing.h"
#include "report/utf8.h"
#include "support/file.h"

#include <stdlib.h>

/* One for each finding, in the same order. */
static record_vector judge_findings(const struct analysis *analysis, struct silencing *silencing,
                                    struct interner *strings)
{
    record_vector records = {0};
    VECTOR_EACH (finding, &analysis->findings) {
        struct record record =
            record_of_finding(&strings->arena, analysis->unit, silencing->directory, finding);
        record = record_copy(strings, &record);
        record.silencer = silencing_judge(silencing, finding);
        sources_quote(&silencing->sources, &record);
        VECTOR_PUSH(&strings->arena, &records, record);
    }
    return records;
}

static void apply_baseline(struct analysis *analysis, record_vector *records)
{
    struct baseline baseline = {0};
    struct text error = {0};
    if (baseline_read(&baseline, analysis->options->baseline, &error))
        baseline_apply(&baseline, records);
    else
        analysis_error(analysis, 0, "cannot use the baseline %s", text_string(&error));
    text_free(&error);
    baseline_free(&baseline);
}

static int compare_records(const void *a, const void *b)
{
    return record_compare(a, b);
}

static void drop_silenced(struct analysis *analysis, struct silencing *silencing,
                          const record_vector *judged, const record_vector *merged)
{
    finding_vector *findings = &analysis->findings;
    findings->count = 0;
    for (uint32_t i = 0; i < judged->count; i++) {
        const struct record *record = bsearch(&judged->items[i], merged->items, merged->count,
                                              sizeof *record, compare_records);
        if (judged->items[i].silencer != SILENCER_NONE || record->silencer != SILENCER_NONE)
            continue;
        struct finding finding = findings->items[findings->count++] = findings->items[i];
        const char *advice = silencing_advice(silencing, &analysis->arena, finding.place);
        if (advice)
            VECTOR_PUSH(&analysis->arena, &analysis->notes, {finding.place, advice});
    }
}

static void write_sidecar(struct analysis *analysis, struct silencing *silencing,
                          const record_vector *records)
{
    struct text ir = {0}, facts = {0}, error = {0};
    ir_print_unit(&ir, analysis->compiled);
    stage_facts(analysis, &facts);
    struct sidecar sidecar = {
        .directory = silencing->directory,
        .source = analysis->unit->source,
        .ir = text_string(&ir),
        .ir_length = ir.length,
        .records = *records,
        .suppressions = silencing_list(silencing, analysis->compiled),
    };
    sidecar_write(&analysis->sidecar, &sidecar, facts.length ? &facts : NULL);
    const char *path = analysis->options->json ? analysis->options->json_path : NULL;
    if (path && !file_write(path, analysis->sidecar.bytes, analysis->sidecar.length, &error))
        analysis_error(analysis, 0, "cannot write the sidecar %s", text_string(&error));
    text_free(&ir);
    text_free(&facts);
    text_free(&error);
}

void stage_report(struct analysis *analysis)
{
    const struct options *options = analysis->options;
    bool wants_sidecar = options->json || options->embed;
    if (!analysis->findings.count && !wants_sidecar && !options->baseline)
        return;
    struct interner strings = {0};
    struct silencing silencing = {
        .unit = analysis->unit,
        .directory = utf8_repair(&strings.arena, path_working_directory(&strings.arena)),
        .excluded = &options->excluded,
        .compiler = options->compiler,
    };
    record_vector judged = judge_findings(analysis, &silencing, &strings), merged = {0};
    VECTOR_EACH (record, &judged)
        VECTOR_PUSH(&strings.arena, &merged, *record);
    records_merge(&merged);
    if (options->baseline)
        apply_baseline(analysis, &merged);
    drop_silenced(analysis, &silencing, &judged, &merged);
    if (wants_sidecar) {
        records_fingerprint(&strings.arena, &merged);
        write_sidecar(analysis, &silencing, &merged);
    }
    silencing_free(&silencing);
    interner_free(&strings);
}
