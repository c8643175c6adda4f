#include "report/json.h"

#include "report/path.h"

static int append(const char *bytes, size_t length, void *out)
{
    text_append(out, bytes, length);
    return 0;
}

void emit_value(struct text *out, json_t *value)
{
    json_dump_callback(value, append, out, JSON_COMPACT | JSON_ENCODE_ANY);
    json_decref(value);
}

void emit_open_object(struct text *out, json_t *object)
{
    emit_value(out, object);
    out->bytes[--out->length] = '\0';
}

void emit_element(struct text *out, json_t *element)
{
    text_add(out, out->bytes[out->length - 1] == '[' ? "\n" : ",\n");
    emit_value(out, element);
}

static void set_string(json_t *object, const char *member, const char *string)
{
    if (string)
        json_object_set_new_nocheck(object, member, utf8_json(string));
}

static void set_number(json_t *object, const char *member, json_int_t number)
{
    json_object_set_new_nocheck(object, member, json_integer(number));
}

static void set_location(json_t *object, const struct location *location, const char *root)
{
    bool as_spelled = !root && location->spelling;
    set_string(object, "file",
               as_spelled ? location->spelling : path_shorten(location->file, root));
    set_number(object, "line", location->line);
    set_number(object, "column", location->column);
    set_string(object, "code", location->code);
}

static json_t *step_json(const struct record_step *step, const char *root)
{
    json_t *object = json_object();
    set_location(object, &step->location, root);
    set_string(object, "function", step->function);
    set_number(object, "depth", step->depth);
    set_string(object, "message", step->message);
    return object;
}

json_t *record_json(const struct record *record, const char *root)
{
    json_t *object = json_object(), *path = json_array();
    set_string(object, "check", record->check);
    set_number(object, "cwe", record->cwe);
    set_number(object, "level", record->level);
    set_location(object, &record->location, root);
    set_string(object, "function", record->function);
    set_string(object, "message", record->message);
    VECTOR_EACH (step, &record->path)
        json_array_append_new(path, step_json(step, root));
    json_object_set_new_nocheck(object, "path", path);
    set_string(object, "picture", record->picture);
    set_string(object, "fingerprint", record->fingerprint);
    if (record->silencer != SILENCER_NONE)
        set_string(object, "by", silencer_names[record->silencer]);
    return object;
}
