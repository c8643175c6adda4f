#include "report/sidecar.h"

#include "report/path.h"
#include "report/sidecar_split.h"

#include <string.h>

struct reader {
    struct sidecar *sidecar;
    struct text position; /* of the object being read: "findings[2].path[0]." */
    struct text *error;
    bool failed;
};

static void fail(struct reader *reader, const char *member, const char *expected)
{
    if (!reader->failed)
        text_format(reader->error, "%s: %s%s: expected %s", reader->sidecar->origin,
                    text_string(&reader->position), member, expected);
    reader->failed = true;
}

static const char *optional_string(struct reader *reader, const json_t *object, const char *member)
{
    const json_t *value = json_object_get(object, member);
    if (value && !json_is_string(value))
        fail(reader, member, "a string");
    return json_string_value(value);
}

static const char *required_string(struct reader *reader, const json_t *object, const char *member)
{
    const char *string = json_string_value(json_object_get(object, member));
    if (!string)
        fail(reader, member, "a string");
    return string ? string : "";
}

static uint32_t required_number(struct reader *reader, const json_t *object, const char *member)
{
    const json_t *value = json_object_get(object, member);
    json_int_t number = json_integer_value(value);
    if (json_is_integer(value) && number >= 0 && number <= INT32_MAX)
        return (uint32_t)number;
    fail(reader, member, "an integer from 0 to 2147483647");
    return 0;
}

static uint32_t optional_number(struct reader *reader, const json_t *object, const char *member,
                                uint32_t otherwise)
{
    return json_object_get(object, member) ? required_number(reader, object, member) : otherwise;
}

static const char *read_file_name(struct reader *reader, const json_t *object)
{
    return path_resolve(&reader->sidecar->arena, reader->sidecar->directory,
                        required_string(reader, object, "file"));
}

static enum silencer read_silencer(struct reader *reader, const json_t *object)
{
    const char *name = required_string(reader, object, "by");
    for (enum silencer silencer = SILENCER_BASELINE; silencer < SILENCER_COUNT; silencer++)
        if (!strcmp(name, silencer_names[silencer]))
            return silencer;
    return SILENCER_COMPILER; /* a later release may know more ways */
}

static struct location read_location(struct reader *reader, const json_t *object)
{
    struct location location = {.file = read_file_name(reader, object)};
    location.spelling = required_string(reader, object, "file");
    location.line = required_number(reader, object, "line");
    location.column = required_number(reader, object, "column");
    location.code = optional_string(reader, object, "code");
    return location;
}

/* Calls `read` on each element of a list that may be absent. */
static void read_list(struct reader *reader, const json_t *object, const char *member,
                      void (*read)(struct reader *, const json_t *))
{
    const json_t *list = json_object_get(object, member);
    if (list && !json_is_array(list))
        fail(reader, member, "a list");
    size_t outer = reader->position.length;
    for (size_t i = 0; i < json_array_size(list) && !reader->failed; i++) {
        text_format(&reader->position, "%s[%zu].", member, i);
        read(reader, json_array_get(list, i));
        reader->position.bytes[reader->position.length = outer] = '\0';
    }
}

static void read_step(struct reader *reader, const json_t *object)
{
    struct record_step step = {.location = read_location(reader, object)};
    step.function = required_string(reader, object, "function");
    step.depth = optional_number(reader, object, "depth", 0);
    step.message = required_string(reader, object, "message");
    VECTOR_PUSH(&reader->sidecar->arena, &VECTOR_LAST(&reader->sidecar->records).path, step);
}

static void read_finding(struct reader *reader, const json_t *object)
{
    struct record record = {.check = required_string(reader, object, "check")};
    enum check_id id = check_named(record.check);
    record.cwe = (int)optional_number(reader, object, "cwe",
                                      id < CHECK_COUNT ? (uint32_t)check_catalogue[id].cwe : 0);
    record.level = (int)optional_number(reader, object, "level", 1);
    record.location = read_location(reader, object);
    record.function = required_string(reader, object, "function");
    record.message = required_string(reader, object, "message");
    record.picture = optional_string(reader, object, "picture");
    VECTOR_PUSH(&reader->sidecar->arena, &reader->sidecar->records, record);
    read_list(reader, object, "path", read_step);
}

static void read_silenced(struct reader *reader, const json_t *object)
{
    read_finding(reader, object);
    VECTOR_LAST(&reader->sidecar->records).silencer = read_silencer(reader, object);
}

static void read_suppression(struct reader *reader, const json_t *object)
{
    struct suppression suppression = {.file = read_file_name(reader, object)};
    suppression.first_line = required_number(reader, object, "first_line");
    suppression.last_line = required_number(reader, object, "last_line");
    suppression.check = required_string(reader, object, "check");
    suppression.silencer = read_silencer(reader, object);
    VECTOR_PUSH(&reader->sidecar->arena, &reader->sidecar->suppressions, suppression);
}

static bool check_format(const struct sidecar *sidecar, struct text *error)
{
    json_int_t format = json_integer_value(json_object_get(sidecar->json, "format"));
    if (format > SIDECAR_FORMAT)
        text_format(error,
                    "%s: format: this sidecar has the newer format %lld, and this phial reads "
                    "format %d; upgrade phial",
                    sidecar->origin, (long long)format, SIDECAR_FORMAT);
    else if (format < 1)
        text_format(error, "%s:1:1: not a phial sidecar: it has no positive integer 'format'",
                    sidecar->origin);
    else if (!json_object_get(sidecar->json, "findings"))
        text_format(error, "%s:1:1: not a phial sidecar: it has no 'findings'", sidecar->origin);
    else
        return true;
    return false;
}

static bool read_members(struct sidecar *sidecar, struct text *error)
{
    struct reader reader = {.sidecar = sidecar, .error = error};
    struct arena *arena = &sidecar->arena;
    const char *directory = optional_string(&reader, sidecar->json, "directory");
    if (!directory || *directory != '/')
        directory = path_resolve(arena, path_working_directory(arena), directory ? directory : ".");
    sidecar->directory = directory;
    const char *source = optional_string(&reader, sidecar->json, "source");
    sidecar->source = source ? path_resolve(arena, directory, source) : NULL;
    if (!sidecar->ir) {
        sidecar->ir = optional_string(&reader, sidecar->json, "ir");
        sidecar->ir_length = json_string_length(json_object_get(sidecar->json, "ir"));
    }
    read_list(&reader, sidecar->json, "findings", read_finding);
    read_list(&reader, sidecar->json, "silenced", read_silenced);
    read_list(&reader, sidecar->json, "suppressions", read_suppression);
    text_free(&reader.position);
    return !reader.failed;
}

static bool parse_whole(struct sidecar *sidecar, const char *bytes, size_t length, size_t *used,
                        struct text *error)
{
    json_error_t failure;
    sidecar->json = json_loadb(bytes, length, JSON_DISABLE_EOF_CHECK, &failure);
    if (!sidecar->json) {
        /* A character that is cut short is reported at its start. */
        size_t unread = json_error_code(&failure) == json_error_invalid_utf8 ? 3 : 0;
        bool is_cut = json_error_code(&failure) == json_error_premature_end_of_input ||
                      ((size_t)failure.position + unread >= length && bytes[length - 1] != '}');
        text_format(error, "%s:%d:%d: %s: %s", sidecar->origin, failure.line, failure.column,
                    is_cut ? "the sidecar is truncated" : "not a valid sidecar", failure.text);
        return false;
    }
    *used = (size_t)failure.position;
    return true;
}

bool sidecar_parse(struct sidecar *sidecar, const char *origin, const char *bytes, size_t length,
                   size_t *used, struct text *error)
{
    *sidecar = (struct sidecar){.origin = origin};
    if (length > SIDECAR_SIZE_LIMIT)
        length = SIDECAR_SIZE_LIMIT;
    if (!sidecar_split(sidecar, bytes, length, used) &&
        !parse_whole(sidecar, bytes, length, used, error))
        return false;
    return check_format(sidecar, error) && read_members(sidecar, error);
}

void sidecar_free(struct sidecar *sidecar)
{
    json_decref(sidecar->json);
    arena_free(&sidecar->arena);
}
