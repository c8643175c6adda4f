#include "report/silencing.h"

#include "report/path.h"
#include "report/utf8.h"

#include <stdlib.h>
#include <string.h>

enum {
    MACRO_DEPTH_LIMIT = 32
};

#define ALL_CHECKS (CHECK_BIT(CHECK_COUNT) - 1)

/* The number of the position's file, whose comments have then been read. */
static uint32_t visit_file(struct silencing *silencing, const struct ir_position *position)
{
    const char *spelling = position->file ? position->file : "";
    uint32_t id = intern_id(&silencing->spellings, spelling, strlen(spelling));
    if (id == silencing->files.count) {
        struct arena *arena = &silencing->arena;
        const char *file = utf8_repair(arena, path_resolve(arena, silencing->directory, spelling));
        VECTOR_PUSH(arena, &silencing->files, file);
        if (!position->in_system_header)
            suppressions_scan(&silencing->comments, &silencing->sources, file);
    }
    return id;
}

static const char *file_of(struct silencing *silencing, const struct ir_position *position)
{
    uint32_t id = visit_file(silencing, position);
    return silencing->files.items[id];
}

static check_set checks_named(const char *name)
{
    return strcmp(name, "all") ? CHECK_BIT(check_named(name)) & ALL_CHECKS : ALL_CHECKS;
}

static check_set ignored_on_line(struct silencing *silencing, const struct ir_position *position)
{
    const char *file = file_of(silencing, position);
    check_set ignored = 0;
    suppression_vector comments = suppressions_in(&silencing->comments, file);
    VECTOR_EACH (comment, &comments)
        if (suppression_covers(comment, position->line))
            ignored |= checks_named(comment->check);
    return ignored;
}

static check_set ignored_in_macros(struct silencing *silencing, const struct ir_position *position)
{
    if (!silencing->compiler)
        return 0;
    struct ir_position others[MACRO_DEPTH_LIMIT];
    uint32_t count = silencing->compiler->macro_positions(position, others, COUNT_OF(others));
    check_set ignored = 0;
    for (uint32_t i = 0; i < count; i++)
        ignored |= ignored_on_line(silencing, &others[i]);
    return ignored;
}

static check_set hidden_by_compiler(const struct silencing *silencing,
                                    const struct ir_position *position)
{
    if (silencing->compiler)
        return silencing->compiler->silenced(position) & ALL_CHECKS;
    return position->in_system_header ? ALL_CHECKS : 0;
}

enum silencer silencing_judge(struct silencing *silencing, const struct finding *finding)
{
    const struct ir_position *position = &silencing->unit->positions.items[finding->place];
    check_set check = CHECK_BIT(finding->check);
    if (path_is_excluded(file_of(silencing, position), silencing->excluded, NULL))
        return SILENCER_EXCLUDE;
    if ((ignored_on_line(silencing, position) | ignored_in_macros(silencing, position)) & check)
        return SILENCER_COMMENT;
    return hidden_by_compiler(silencing, position) & check ? SILENCER_COMPILER : SILENCER_NONE;
}

const char *silencing_advice(struct silencing *silencing, struct arena *arena, ir_place place)
{
    const struct ir_position *position = &silencing->unit->positions.items[place];
    const char *file = file_of(silencing, position);
    const char *names[CHECK_COUNT];
    for (enum check_id id = 0; id < CHECK_COUNT; id++)
        names[id] = check_catalogue[id].name;
    suppression_vector comments = suppressions_in(&silencing->comments, file);
    VECTOR_EACH (comment, &comments) {
        if (!suppression_covers(comment, position->line) || checks_named(comment->check))
            continue;
        if (!*comment->check)
            return "this phial-ignore comment names no check; write 'phial-ignore(CHECK): reason'";
        return string_format(arena, "phial-ignore names the unknown check '%s'; did you mean '%s'?",
                             comment->check, string_nearest(comment->check, names, CHECK_COUNT));
    }
    return NULL;
}

/* What is silent at one position. */
struct mark {
    uint32_t file, line;
    check_set silent;
};

typedef VECTOR_OF(struct mark) mark_vector;

static int compare_marks(const void *left, const void *right)
{
    const struct mark *a = left, *b = right;
    if (a->file != b->file)
        return a->file < b->file ? -1 : 1;
    if (a->line != b->line)
        return a->line < b->line ? -1 : 1;
    return (a->silent > b->silent) - (a->silent < b->silent);
}

static void list_checks(struct silencing *silencing, suppression_vector *list, check_set checks,
                        struct suppression suppression)
{
    suppression.check = "all";
    if (checks == ALL_CHECKS) {
        VECTOR_PUSH(&silencing->arena, list, suppression);
        return;
    }
    for (enum check_id id = 0; id < CHECK_COUNT; id++) {
        suppression.check = check_catalogue[id].name;
        if (checks & CHECK_BIT(id))
            VECTOR_PUSH(&silencing->arena, list, suppression);
    }
}

/* Neighbouring positions that agree become one range of lines. */
static void list_ranges(struct silencing *silencing, suppression_vector *list, mark_vector *marks,
                        enum silencer silencer)
{
    check_set any = 0;
    VECTOR_EACH (mark, marks)
        any |= mark->silent;
    if (!any)
        return;
    qsort(marks->items, marks->count, sizeof *marks->items, compare_marks);
    for (uint32_t first = 0, end = 0; first < marks->count; first = end) {
        struct mark mark = marks->items[first];
        while (end < marks->count && marks->items[end].file == mark.file &&
               marks->items[end].silent == mark.silent)
            end++;
        list_checks(silencing, list, mark.silent,
                    (struct suppression){silencing->files.items[mark.file], mark.line,
                                         marks->items[end - 1].line, NULL, silencer});
    }
}

static void list_files(struct silencing *silencing, suppression_vector *list)
{
    VECTOR_EACH (file, &silencing->files) {
        if (path_is_excluded(*file, silencing->excluded, NULL))
            VECTOR_PUSH(&silencing->arena, list, {*file, 0, INT32_MAX, "all", SILENCER_EXCLUDE});
        suppression_vector comments = suppressions_in(&silencing->comments, *file);
        VECTOR_EACH (comment, &comments)
            if (*comment->check)
                VECTOR_PUSH(&silencing->arena, list, *comment);
    }
}

suppression_vector silencing_list(struct silencing *silencing, const struct ir_unit *unit)
{
    mark_vector by_compiler = {0}, by_macros = {0};
    const char *spelling = NULL;
    uint32_t file = 0;
    for (ir_place place = 1; place < unit->positions.count; place++) {
        const struct ir_position *position = &unit->positions.items[place];
        if (!spelling || position->file != spelling)
            file = visit_file(silencing, position);
        spelling = position->file;
        VECTOR_PUSH(NULL, &by_compiler,
                    {file, position->line, hidden_by_compiler(silencing, position)});
        VECTOR_PUSH(NULL, &by_macros,
                    {file, position->line, ignored_in_macros(silencing, position)});
    }
    suppression_vector list = {0};
    list_files(silencing, &list);
    list_ranges(silencing, &list, &by_macros, SILENCER_COMMENT);
    list_ranges(silencing, &list, &by_compiler, SILENCER_COMPILER);
    VECTOR_FREE(&by_compiler);
    VECTOR_FREE(&by_macros);
    return list;
}

void silencing_free(struct silencing *silencing)
{
    sources_free(&silencing->sources);
    suppressions_free(&silencing->comments);
    interner_free(&silencing->spellings);
    arena_free(&silencing->arena);
}
