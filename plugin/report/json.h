/* What the JSON formats share. Long lists are written one element at a time, a line each, so that
 * no tree of the whole is ever built. */
#ifndef PHIAL_REPORT_JSON_H
#define PHIAL_REPORT_JSON_H

#include "report/record.h"
#include "report/utf8.h"

/* Each of these takes over the reference to its JSON value. */
void emit_value(struct text *out, json_t *value);
/* An object without its closing brace, for more members to follow. It must not be empty. */
void emit_open_object(struct text *out, json_t *object);
/* `out` ends with the list's opening bracket, or with its previous element. */
void emit_element(struct text *out, json_t *element);

/* A finding as the sidecar has it. Files are named from `root`, or as spelled if that is NULL. */
json_t *record_json(const struct record *record, const char *root);

#endif
