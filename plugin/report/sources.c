#include "report/sources.h"

#include "report/utf8.h"
#include "support/file.h"

#include <string.h>
#include <sys/stat.h>

enum {
    SOURCE_SIZE_LIMIT = 1 << 28,
    LONGEST_QUOTE = 400,
};

/* Only regular files: reading a pipe again would wait for ever. */
static bool read_source(const char *path, struct text *text)
{
    struct stat status;
    if (!path || *path != '/' || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    struct text error = {0};
    bool was_read = file_read(path, SOURCE_SIZE_LIMIT, text, &error);
    text_free(&error);
    if (!was_read)
        text_free(text);
    return was_read;
}

static struct source_file *find_file(struct sources *sources, const char *path)
{
    uint32_t id = intern_id(&sources->names, path, strlen(path));
    if (id == sources->files.count) {
        struct source_file file = {0};
        if (!read_source(path, &file.text))
            read_source(utf8_to_latin1(&sources->names.arena, path), &file.text);
        VECTOR_PUSH(&sources->names.arena, &sources->files, file);
    }
    return &sources->files.items[id];
}

const struct text *sources_text(struct sources *sources, const char *file)
{
    return &find_file(sources, file)->text;
}

static void index_lines(struct source_file *file)
{
    const char *bytes = text_string(&file->text);
    for (size_t at = byte_order_mark_length(bytes); at < file->text.length;) {
        VECTOR_PUSH(NULL, &file->line_starts, (uint32_t)at);
        while (at < file->text.length && !line_ending_length(bytes + at))
            at++;
        at += line_ending_length(bytes + at);
    }
}

const char *sources_line(struct sources *sources, const char *file, uint32_t line)
{
    struct source_file *source = find_file(sources, file);
    if (!source->line_starts.count)
        index_lines(source);
    if (line < 1 || line > source->line_starts.count)
        return NULL;
    const char *start = source->text.bytes + source->line_starts.items[line - 1];
    size_t length = 0;
    while (length < LONGEST_QUOTE && start[length] && !line_ending_length(start + length))
        length++;
    while (length > LONGEST_QUOTE - 3 && utf8_continues(start[length]))
        length--;
    struct arena *arena = &sources->names.arena;
    return utf8_repair(arena, string_copy(arena, start, length));
}

static void quote(struct sources *sources, struct location *location)
{
    if (!location->code)
        location->code = sources_line(sources, location->file, location->line);
}

void sources_quote(struct sources *sources, struct record *record)
{
    quote(sources, &record->location);
    VECTOR_EACH (step, &record->path)
        quote(sources, &step->location);
}

void sources_free(struct sources *sources)
{
    VECTOR_EACH (file, &sources->files) {
        text_free(&file->text);
        VECTOR_FREE(&file->line_starts);
    }
    interner_free(&sources->names);
    *sources = (struct sources){0};
}
