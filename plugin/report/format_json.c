/* phial's own JSON, and the Code Quality report that GitLab shows in merge requests. */
#include "report/formats.h"

#include "report/fingerprint.h"
#include "report/json.h"
#include "report/path.h"
#include "report/sidecar.h"

void format_json(struct text *out, const struct report *report)
{
    struct arena arena = {0};
    emit_open_object(out, json_pack("{si ss ss sI sI}", "format", SIDECAR_FORMAT, "generator",
                                    "phial " PHIAL_VERSION, "directory", report->root, "baselined",
                                    (json_int_t)report->baselined, "suppressed",
                                    (json_int_t)report->suppressed));
    text_add(out, ",\n\"findings\":[");
    VECTOR_EACH (record, &report->findings)
        emit_element(out, record_json(record, report->root));
    text_add(out, "],\n\"stale\":[");
    VECTOR_EACH (entry, &report->stale)
        emit_element(out, json_pack("{ss ss ss ss ss}", "check", entry->check, "file", entry->file,
                                    "function", entry->function, "message", entry->message,
                                    "fingerprint",
                                    fingerprint_format(&arena, entry->identity, entry->ordinal)));
    text_add(out, "]}\n");
    arena_free(&arena);
}

void format_gitlab(struct text *out, const struct report *report)
{
    text_add(out, "[");
    VECTOR_EACH (record, &report->findings) {
        const char *file = path_shorten(record->location.file, report->root);
        json_int_t line = record->location.line ? record->location.line : 1;
        /* GitLab shows one finding for each fingerprint, whatever their files. */
        emit_element(out, json_pack("{ss ss+ ss++ ss s{ss s{sI}}}", "description", record->message,
                                    "check_name", "phial-", record->check, "fingerprint",
                                    record->fingerprint, ":", file, "severity",
                                    record->level > 1 ? "minor" : "major", "location", "path", file,
                                    "lines", "begin", line));
    }
    text_add(out, "]\n");
}
