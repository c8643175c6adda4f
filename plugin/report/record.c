#include "report/record.h"

#include "report/path.h"
#include "report/utf8.h"

#include <stdlib.h>
#include <string.h>

const char *const silencer_names[SILENCER_COUNT] = {"", "baseline", "comment", "compiler",
                                                    "exclude"};

struct location location_of_place(struct arena *arena, const struct ir_unit *unit,
                                  const char *directory, ir_place place)
{
    const struct ir_position *position = &unit->positions.items[place];
    if (!place || !position->file)
        return (struct location){.file = ""};
    return (struct location){path_resolve(arena, directory, position->file), position->line,
                             position->column, position->file, NULL};
}

struct record record_of_finding(struct arena *arena, const struct ir_unit *unit,
                                const char *directory, const struct finding *finding)
{
    struct record record = {
        .check = check_catalogue[finding->check].name,
        .cwe = check_catalogue[finding->check].cwe,
        .level = finding->level,
        .location = location_of_place(arena, unit, directory, finding->place),
        .function = finding->function ? finding->function : "",
        .message = finding->message,
        .picture = finding->picture,
    };
    VECTOR_EACH (step, &finding->path)
        VECTOR_PUSH(arena, &record.path,
                    {location_of_place(arena, unit, directory, step->place),
                     step->function ? step->function : "", step->depth, step->message});
    return record;
}

static void keep(struct interner *strings, const char **string)
{
    if (*string)
        *string = intern_string(strings, utf8_repair(&strings->arena, *string));
}

static void keep_location(struct interner *strings, struct location *location)
{
    keep(strings, &location->file);
    keep(strings, &location->spelling);
    keep(strings, &location->code);
}

struct record record_copy(struct interner *strings, const struct record *record)
{
    struct record copy = *record;
    keep(strings, &copy.check);
    keep_location(strings, &copy.location);
    keep(strings, &copy.function);
    keep(strings, &copy.message);
    keep(strings, &copy.picture);
    keep(strings, &copy.fingerprint);
    copy.path.capacity = copy.path.count;
    copy.path.items =
        arena_copy(&strings->arena, copy.path.items, copy.path.count * sizeof *copy.path.items);
    VECTOR_EACH (step, &copy.path) {
        keep_location(strings, &step->location);
        keep(strings, &step->function);
        keep(strings, &step->message);
    }
    return copy;
}

int record_compare(const struct record *a, const struct record *b)
{
    int order = strcmp(a->location.file, b->location.file);
    if (order)
        return order;
    if (a->location.line != b->location.line)
        return a->location.line < b->location.line ? -1 : 1;
    if (a->location.column != b->location.column)
        return a->location.column < b->location.column ? -1 : 1;
    order = strcmp(a->check, b->check);
    return order ? order : strcmp(a->message, b->message);
}

static int compare_for_merge(const void *left, const void *right)
{
    const struct record *a = *(const struct record *const *)left;
    const struct record *b = *(const struct record *const *)right;
    int order = record_compare(a, b);
    order = order ? order : (int)a->silencer - (int)b->silencer;
    order = order ? order : (a->level > b->level) - (a->level < b->level);
    return order ? order : (a > b) - (a < b); /* their order in the vector */
}

void records_merge(record_vector *records)
{
    struct arena arena = {0};
    uint32_t count = records->count;
    const struct record *copies = arena_copy(&arena, records->items, count * sizeof *copies);
    const struct record **order = ARENA_ARRAY(&arena, const struct record *, count);
    for (uint32_t i = 0; i < count; i++)
        order[i] = &copies[i];
    qsort(order, count, sizeof *order, compare_for_merge);
    records->count = 0;
    for (uint32_t i = 0; i < count; i++)
        if (i == 0 || record_compare(order[i - 1], order[i]) != 0)
            records->items[records->count++] = *order[i];
    arena_free(&arena);
}
