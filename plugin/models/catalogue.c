#include "models/catalogue.h"

#include "support/file.h"

#include <stdlib.h>

#define MOST_BYTES ((size_t)16 << 20)
#define MOST_PATTERNS 1000

EMBED_FILE(libc_models, "models/libc.models");
EMBED_FILE(glib_models, "models/glib.models");
EMBED_FILE(linux_models, "models/linux.models");

struct models {
    struct arena arena;
    VECTOR_OF(struct entry) entries;
    struct table names;    /* of entries; the latest with each name */
    index_vector patterns; /* entries, in order */
    uint32_t loads;
    uint64_t digest;
};

const char *models_shipped_text(const char *name)
{
    return !strcmp(name, "libc")    ? libc_models
           : !strcmp(name, "glib")  ? glib_models
           : !strcmp(name, "linux") ? linux_models
                                    : NULL;
}

static struct entry *find_name(const struct models *models, struct word name, uint64_t hash)
{
    struct table_probe probe = table_probe(&models->names, hash);
    for (uint32_t id; table_next(&models->names, &probe, &id);) {
        struct entry *entry = &models->entries.items[id];
        if (entry->name.length == name.length &&
            !memcmp(entry->name.bytes, name.bytes, name.length))
            return entry;
    }
    return NULL;
}

static void add_entry(struct models *models, struct entry entry)
{
    uint64_t hash = hash_bytes(entry.name.bytes, entry.name.length);
    struct entry *earlier = entry.is_pattern ? NULL : find_name(models, entry.name, hash);
    if (earlier) {
        *earlier = entry;
        return;
    }
    if (entry.is_pattern)
        VECTOR_PUSH(NULL, &models->patterns, models->entries.count);
    else
        table_insert(&models->names, hash, models->entries.count);
    VECTOR_PUSH(NULL, &models->entries, entry);
}

const struct entry *catalogue_find(const struct models *models, const char *name)
{
    struct word word = {name, strlen(name)};
    const struct entry *named = find_name(models, word, hash_bytes(name, word.length));
    for (uint32_t i = models->patterns.count; i-- > 0;) {
        const struct entry *pattern = &models->entries.items[models->patterns.items[i]];
        if (named && pattern->load <= named->load)
            break;
        if (pattern->name.bytes[0] == name[0] &&
            !strncmp(name, pattern->name.bytes, pattern->name.length))
            return pattern;
    }
    return named;
}

struct description entry_describe(const struct entry *entry, struct arena *arena, const char *name)
{
    struct text error = {0}; /* stays empty: loading or the tests have read the entry before */
    struct scanner in = scanner_start(entry->file, entry->text.bytes, entry->text.length, &error);
    struct description description = description_parse(&in, arena, name, entry->is_closed);
    text_free(&error);
    return description;
}

static void read_section(struct scanner *in, struct entry *defaults)
{
    static const char *const words[] = {"closed", "open", "system"};
    defaults->is_closed = defaults->needs_system_header = false;
    while (!in->failed && !scan_accept(in, ']')) {
        size_t choice = scan_choice(in, "a word for a section", words, COUNT_OF(words));
        defaults->is_closed |= choice == 0;
        defaults->needs_system_header |= choice == 2;
    }
    scan_end_of_line(in);
}

static void read_format(struct scanner *in)
{
    const char *start = in->next;
    if (!scan_keyword(in, "phial") || !scan_touching(in, '-') || scan_peek(in) == '>') {
        in->next = start;
        return;
    }
    if (!scan_keyword(in, "models"))
        scan_fail(in, "this is another of phial's files, not a models file");
    int64_t format = scan_number(in);
    if (format < 1 || format > MODELS_FORMAT)
        scan_fail(in, "the models are in format %lld; this phial reads formats up to %d",
                  (long long)format, MODELS_FORMAT);
    scan_end_of_line(in);
}

struct listed_name {
    struct word word;
    bool is_pattern;
};

typedef VECTOR_OF(struct listed_name) name_list;

/* A list of names may go on in the next line after a comma. */
static void read_names(struct scanner *in, name_list *names)
{
    names->count = 0;
    do {
        scan_line(in);
        char first = scan_peek(in);
        if (!is_word_character(first) || is_decimal_digit(first))
            scan_fail_expected(in, "the name of a function");
        struct word word = scan_word(in);
        VECTOR_PUSH(NULL, names, {word, scan_touching(in, '*')});
    } while (scan_accept(in, ','));
}

static void read_entry(struct models *models, struct scanner *in, struct entry entry,
                       name_list *names)
{
    read_names(in, names);
    const char *end = memchr(in->next, '\n', in->end - in->next);
    entry.text = (struct word){in->next, (end ? end : in->end) - in->next};
    entry.line = in->line;
    if (entry.origin == ORIGIN_USER)
        description_parse(in, &models->arena, "", entry.is_closed);
    else
        in->next += entry.text.length;
    VECTOR_EACH (name, names) {
        if (name->is_pattern && models->patterns.count == MOST_PATTERNS)
            scan_fail(in, "more than %d names end in '*'", MOST_PATTERNS);
        entry.name = name->word;
        entry.is_pattern = name->is_pattern;
        if (!in->failed)
            add_entry(models, entry);
    }
}

/* `bytes` outlives the models. */
static bool read_file(struct models *models, struct entry defaults, const char *bytes,
                      size_t length, struct text *error)
{
    struct scanner in = scanner_start(defaults.file, bytes, length, error);
    name_list names = {0};
    defaults.load = models->loads++;
    if (scan_line(&in))
        read_format(&in);
    while (scan_line(&in))
        if (scan_accept(&in, '['))
            read_section(&in, &defaults);
        else
            read_entry(models, &in, defaults, &names);
    VECTOR_FREE(&names);
    return scanner_finish(&in);
}

struct models *models_new(void)
{
    struct models *models = heap_resize(NULL, sizeof *models);
    struct text error = {0};
    *models = (struct models){0};
    read_file(models, (struct entry){.file = "libc", .origin = ORIGIN_LIBRARY}, libc_models,
              strlen(libc_models), &error);
    text_free(&error);
    return models;
}

void models_free(struct models *models)
{
    if (!models)
        return;
    VECTOR_FREE(&models->entries);
    VECTOR_FREE(&models->patterns);
    table_free(&models->names);
    arena_free(&models->arena);
    free(models);
}

static bool add_file(struct models *models, const char *file, enum entry_origin origin,
                     const char *bytes, size_t length, struct text *error)
{
    struct entry defaults = {.file = string_copy(&models->arena, file, strlen(file)),
                             .origin = origin};
    models->digest = hash_mix(models->digest, hash_bytes(bytes, length));
    return read_file(models, defaults, bytes, length, error);
}

bool models_add_text(struct models *models, const char *file, const char *bytes, size_t length,
                     struct text *error)
{
    return add_file(models, file, ORIGIN_USER, string_copy(&models->arena, bytes, length), length,
                    error);
}

bool models_load(struct models *models, const char *path, struct text *error)
{
    const char *shipped = models_shipped_text(path);
    if (shipped)
        return shipped == libc_models ||
               add_file(models, path, ORIGIN_SHIPPED, shipped, strlen(shipped), error);
    struct text contents = {0};
    bool is_read = file_read_text(path, MOST_BYTES, &contents, error);
    if (!is_read && !strpbrk(path, "./"))
        text_add(error, "; the shipped models are 'glib' and 'linux'");
    is_read =
        is_read && models_add_text(models, path, text_string(&contents), contents.length, error);
    text_free(&contents);
    return is_read;
}

uint64_t models_digest(const struct models *models)
{
    return models->digest;
}
