#include "report/sidecar.h"

#include "report/json.h"
#include "report/path.h"

static void write_records(struct text *out, const record_vector *records, bool silenced)
{
    text_format(out, ",\n\"%s\":[", silenced ? "silenced" : "findings");
    VECTOR_EACH (record, records)
        if ((record->silencer != SILENCER_NONE) == silenced)
            emit_element(out, record_json(record, NULL));
    text_add(out, "]");
}

static void write_suppressions(struct text *out, const struct sidecar *sidecar)
{
    text_add(out, ",\n\"suppressions\":[");
    VECTOR_EACH (suppression, &sidecar->suppressions)
        emit_element(out, json_pack("{so sI sI ss ss}", "file",
                                    utf8_json(path_shorten(suppression->file, sidecar->directory)),
                                    "first_line", (json_int_t)suppression->first_line, "last_line",
                                    (json_int_t)suppression->last_line, "check", suppression->check,
                                    "by", silencer_names[suppression->silencer]));
    text_add(out, "]");
}

void sidecar_write(struct text *out, const struct sidecar *sidecar, const struct text *facts)
{
    emit_open_object(out,
                     json_pack("{si ss so so}", "format", SIDECAR_FORMAT, "generator",
                               "phial " PHIAL_VERSION, "directory", utf8_json(sidecar->directory),
                               "source", utf8_json(sidecar->source)));
    write_records(out, &sidecar->records, false);
    write_records(out, &sidecar->records, true);
    write_suppressions(out, sidecar);
    text_add(out, ",\n\"ir\":");
    emit_value(out, utf8_json(sidecar->ir));
    if (facts) {
        text_add(out, ",\n\"facts\":");
        text_append(out, facts->bytes, facts->length);
    }
    text_add(out, "}\n");
}
