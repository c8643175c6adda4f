/* SARIF 2.1.0, as OASIS publishes it: one run, a rule for each check, and a code flow for each
 * path. Files are URIs relative to the base %SRCROOT%, which is what code hosts expect. */
#include "report/formats.h"

#include "report/json.h"
#include "report/path.h"

#include <string.h>

#define SCHEMA                                                                                     \
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
#define ROOT_BASE "%SRCROOT%"

static json_t *uri(const char *path, const char *suffix)
{
    static const char unreserved[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~/";
    struct text text = {0};
    text_add(&text, *path == '/' ? "file://" : "");
    while (*path) {
        size_t length = strspn(path, unreserved);
        text_append(&text, path, length);
        path += length;
        if (*path)
            text_format(&text, "%%%02X", (unsigned char)*path++);
    }
    text_add(&text, suffix);
    json_t *json = json_string(text_string(&text));
    text_free(&text);
    return json;
}

/* Braces would be read as a placeholder, and "[a](b)" as a link. */
static json_t *message(const char *string)
{
    bool could_link = strstr(string, "](");
    struct text text = {0};
    for (; *string; string++) {
        if (*string == '{' || *string == '}')
            text_append(&text, string, 1);
        else if (could_link && strchr("[]\\", *string))
            text_add(&text, "\\");
        text_append(&text, string, 1);
    }
    json_t *json = json_pack("{ss}", "text", text_string(&text));
    text_free(&text);
    return json;
}

/* The compiler counts bytes, and SARIF characters. */
static json_int_t character_column(const struct location *location)
{
    json_int_t column = location->column;
    for (uint32_t i = 0; location->code && location->code[i] && i + 1 < location->column; i++)
        column -= utf8_continues(location->code[i]);
    return column;
}

static json_t *physical_location(const struct report *report, const struct location *location)
{
    const char *below = path_below(location->file, report->root);
    json_t *physical =
        json_pack("{s{so ss*}}", "artifactLocation", "uri", uri(below ? below : location->file, ""),
                  "uriBaseId", below ? ROOT_BASE : NULL);
    if (!location->line)
        return physical;
    json_int_t line = location->line;
    json_object_set_new(
        physical, "region",
        json_pack("{sI so*}", "startLine", line, "startColumn",
                  location->column ? json_integer(character_column(location)) : NULL));
    if (location->code && location->column > 1)
        json_object_set_new(
            physical, "contextRegion",
            json_pack("{sI s{ss}}", "startLine", line, "snippet", "text", location->code));
    return physical;
}

static json_t *location_json(const struct report *report, const struct location *location,
                             const char *function)
{
    json_t *json = json_object();
    if (*location->file)
        json_object_set_new(json, "physicalLocation", physical_location(report, location));
    if (*function)
        json_object_set_new(json, "logicalLocations",
                            json_pack("[{ss ss}]", "name", function, "kind", "function"));
    return json;
}

static json_t *code_flows(const struct report *report, const struct record *record)
{
    if (!record->path.count)
        return NULL;
    json_t *steps = json_array();
    VECTOR_EACH (step, &record->path) {
        json_t *location = location_json(report, &step->location, step->function);
        json_object_set_new(location, "message", message(step->message));
        json_array_append_new(steps, json_pack("{so sI sI}", "location", location, "nestingLevel",
                                               (json_int_t)step->depth, "executionOrder",
                                               (json_int_t)json_array_size(steps) + 1));
    }
    return json_pack("[{s[{so}]}]", "threadFlows", "locations", steps);
}

static json_t *result(const struct report *report, const struct record *record, uint32_t rule)
{
    return json_pack("{ss+ sI ss so s[o] so* s{ss}}", "ruleId", "phial-", record->check,
                     "ruleIndex", (json_int_t)rule, "level", record->level > 1 ? "note" : "warning",
                     "message", message(record->message), "locations",
                     location_json(report, &record->location, record->function), "codeFlows",
                     code_flows(report, record), "partialFingerprints", "phial/v1",
                     record->fingerprint);
}

static json_t *rule(const char *check)
{
    enum check_id id = check_named(check);
    const char *description = id < CHECK_COUNT ? check_catalogue[id].description : check;
    json_t *json =
        json_pack("{ss+ ss so so s{so}}", "id", "phial-", check, "name", check, "shortDescription",
                  message(description), "fullDescription", message(description), "help", "text",
                  json_sprintf("Repair the fault or, if it cannot happen, write "
                               "/* phial-ignore(%s): reason */ on its line.",
                               id < CHECK_COUNT ? check : "RULE"));
    if (id < CHECK_COUNT)
        json_object_set_new(
            json, "properties",
            json_pack("{s[ss o]}", "tags", "correctness", "security",
                      json_sprintf("external/cwe/cwe-%d", check_catalogue[id].cwe)));
    return json;
}

static json_t *invocation(const struct report *report)
{
    json_t *notes = json_array();
    struct text text = {0};
    VECTOR_EACH (entry, &report->stale) {
        text.length = 0;
        text_format(&text, "stale baseline entry, no longer occurs: %s in '%s' (%s): %s",
                    entry->check, entry->function, entry->file, entry->message);
        json_array_append_new(
            notes, json_pack("{ss so}", "level", "note", "message", message(text_string(&text))));
    }
    text_free(&text);
    return json_pack("{sb so}", "executionSuccessful", true, "toolConfigurationNotifications",
                     notes);
}

void format_sarif(struct text *out, const struct report *report)
{
    struct interner checks = {0};
    for (enum check_id id = 0; id < CHECK_COUNT; id++)
        intern_string(&checks, check_catalogue[id].name);
    VECTOR_EACH (record, &report->findings)
        intern_string(&checks, record->check);
    json_t *rules = json_array();
    VECTOR_EACH (check, &checks.strings)
        json_array_append_new(rules, rule(*check));

    emit_open_object(out, json_pack("{ss ss}", "$schema", SCHEMA, "version", "2.1.0"));
    text_add(out, ",\"runs\":[\n");
    emit_open_object(out,
                     json_pack("{s{s{ss ss so}} s[o] s{s{so}} ss}", "tool", "driver", "name",
                               "phial", "version", PHIAL_VERSION, "rules", rules, "invocations",
                               invocation(report), "originalUriBaseIds", ROOT_BASE, "uri",
                               uri(report->root, strcmp(report->root, "/") ? "/" : ""),
                               "columnKind", "unicodeCodePoints"));
    text_add(out, ",\n\"results\":[");
    VECTOR_EACH (record, &report->findings)
        emit_element(out, result(report, record,
                                 intern_find(&checks, record->check, strlen(record->check))));
    text_add(out, "]}]}\n");
    interner_free(&checks);
}
