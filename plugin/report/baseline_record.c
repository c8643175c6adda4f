/* Making entries. The hard part is each file's name, which must hold in every checkout and yet
 * tell the file from others of the same name. */
#include "report/baseline.h"

#include "report/fingerprint.h"
#include "report/path.h"

#include <stdlib.h>
#include <string.h>

/* Reads from the end, so that the files which share the longest tail become neighbours. */
static int compare_tails(const void *left, const void *right)
{
    const char *a = *(const char *const *)left, *b = *(const char *const *)right;
    size_t i = strlen(a), j = strlen(b);
    for (; i && j; i--, j--)
        if (a[i - 1] != b[j - 1])
            return (unsigned char)a[i - 1] - (unsigned char)b[j - 1];
    return (i > 0) - (j > 0);
}

/* Every file that the records or the units name, once, in that order. */
static string_vector list_files(struct arena *arena, const record_vector *records,
                                const string_vector *sources)
{
    string_vector all = {0}, files = {0};
    VECTOR_RESERVE(arena, &files, records->count + 1);
    VECTOR_EACH (record, records)
        VECTOR_PUSH(arena, &all, record->location.file);
    VECTOR_EACH (source, sources)
        VECTOR_PUSH(arena, &all, *source);
    if (all.count)
        qsort(all.items, all.count, sizeof *all.items, compare_tails);
    VECTOR_EACH (file, &all)
        if (!files.count || strcmp(VECTOR_LAST(&files), *file) != 0)
            VECTOR_PUSH(arena, &files, *file);
    return files;
}

/* Lengthens `tail`, a tail of `file`, until `other` does not end with it, but never into the
 * folders that the two share. */
static const char *tell_apart(const char *file, const char *tail, const char *other)
{
    const char *limit = file + path_shared_length(file, other);
    while (tail > limit && path_ends_with(other, tail))
        for (tail--; tail > limit && tail[-1] != '/';)
            tail--;
    return tail;
}

static const char *name_file(struct arena *arena, const string_vector *files, const char *file,
                             const char *root)
{
    const char *tail = path_below(file, root);
    if (tail)
        return tail;
    tail = path_below(file, path_top(arena, file));
    tail = tail ? tail : path_base(file);
    const char **place = bsearch(&file, files->items, files->count, sizeof file, compare_tails);
    if (place > files->items)
        tail = tell_apart(file, tail, place[-1]);
    if (place + 1 < files->items + files->count)
        tail = tell_apart(file, tail, place[1]);
    return tail;
}

void baseline_record(struct baseline *baseline, const record_vector *records,
                     const string_vector *sources, const char *root)
{
    struct arena arena = {0};
    string_vector files = list_files(&arena, records, sources);
    const char *file = NULL, *name = NULL;
    struct map counts = {0};
    VECTOR_EACH (record, records) {
        if (!record_is_live(record))
            continue;
        if (!file || strcmp(file, record->location.file) != 0) {
            file = record->location.file;
            name = name_file(&arena, &files, file, root);
            map_free(&counts);
        }
        uint64_t identity = fingerprint_identity(record);
        uint32_t *count = map_at(&counts, identity);
        *count = *count == MAP_MISSING ? 1 : *count + 1;
        baseline_add(baseline, (struct baseline_entry){
                                   .file = name,
                                   .identity = identity,
                                   .ordinal = *count,
                                   .code = fingerprint_code(record->location.code),
                                   .function = record->function,
                                   .check = record->check,
                                   .message = record->message,
                                   .occurs = true,
                               });
    }
    map_free(&counts);
    arena_free(&arena);
}
