#include "link/entry.h"

#include "ir/syntax.h"
#include "support/file.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>

#define LARGEST_SOURCE ((size_t)1 << 30)

struct key {
    char bytes[32];
};

static struct key numbered_key(const char *kind, uint32_t number)
{
    struct key key;
    snprintf(key.bytes, sizeof key.bytes, "@%s %u", kind, number);
    return key;
}

static void put_quoted(struct text *out, const char *before, const char *string)
{
    text_add(out, before);
    print_quoted(out, string ? string : "");
}

static void put_number(struct text *out, const char *before, int64_t number)
{
    text_add(out, before);
    print_number(out, number);
}

static void add_record(struct store_writer *writer, const char *key, struct text *text)
{
    store_add(writer, key, text_string(text), text->length);
    text_free(text);
}

void entry_add_about(struct store_writer *writer, const struct entry_about *about)
{
    struct text text = {0};
    put_number(&text, "pointer_size ", about->pointer_size);
    put_number(&text, "\nlevel ", about->level);
    put_quoted(&text, "\nfolder ", about->folder);
    add_record(writer, "@about", &text);
}

void entry_add_part(struct store_writer *writer, uint32_t part, const index_vector *files)
{
    struct text text = {0};
    text_add(&text, "files");
    VECTOR_EACH (file, files)
        put_number(&text, " ", *file);
    add_record(writer, numbered_key("part", part).bytes, &text);
}

void entry_add_file(struct store_writer *writer, uint32_t number, const struct entry_file *file)
{
    struct text text = {0};
    put_quoted(&text, "path ", file->path);
    if (file->is_known)
        text_format(&text, "\ncontents %" PRIu64 " 0x%" PRIx64, file->size, file->hash);
    add_record(writer, numbered_key("file", number).bytes, &text);
}

static void put_step(struct text *out, const struct ir_unit *unit, struct finding_step step)
{
    const struct ir_position *position = &unit->positions.items[step.place];
    put_quoted(out, " ", step.place ? position->file : "");
    put_number(out, " ", position->line);
    put_number(out, " ", position->column);
    put_number(out, " ", step.depth);
    put_quoted(out, " ", step.function);
    put_quoted(out, " ", step.message);
}

static void put_finding(struct text *out, const struct ir_unit *unit, const struct finding *finding)
{
    put_quoted(out, "\nfinding ", check_catalogue[finding->check].name);
    put_number(out, " ", finding->level);
    put_step(out, unit,
             (struct finding_step){finding->place, finding->function, 0, finding->message});
    VECTOR_EACH (step, &finding->path) {
        text_add(out, "\nstep");
        put_step(out, unit, *step);
    }
}

static void put_definition(struct text *out, const struct entry_symbol *symbol,
                           const struct ir_unit *unit)
{
    put_number(out, "\npart ", symbol->part);
    VECTOR_EACH (key, &symbol->uses)
        put_quoted(out, key == symbol->uses.items ? "\nuses " : " ", *key);
    VECTOR_EACH (initial, &symbol->initialisers) {
        put_number(out, "\ninitial ", initial->entry.offset);
        put_number(out, " ", initial->entry.size);
        put_number(out, " ", initial->entry.value.kind);
        put_number(out, " ", initial->entry.value.number);
        if (initial->key)
            put_quoted(out, " ", initial->key);
    }
    if (symbol->kind != IR_FUNCTION)
        return;
    put_number(out, "\nparameters ", symbol->parameter_count);
    text_add(out, symbol->is_variadic ? " variadic" : "");
    text_add(out, symbol->returns_aggregate ? " aggregate" : "");
    text_add(out, symbol->is_modelled ? " modelled" : "");
    put_number(out, "\ninputs ", (int64_t)symbol->inputs);
    if (symbol->consulted.count)
        put_number(out, "\nconsulted ", (int64_t)symbol->evidence);
    VECTOR_EACH (key, &symbol->consulted)
        put_quoted(out, " ", *key);
    VECTOR_EACH (finding, &symbol->findings)
        put_finding(out, unit, finding);
    if (symbol->summary.length) {
        text_add(out, "\nsummary\n");
        text_append(out, symbol->summary.bytes, symbol->summary.length);
    }
}

void entry_add_symbol(struct store_writer *writer, const char *key,
                      const struct entry_symbol *symbol, const struct ir_unit *unit)
{
    struct text text = {0};
    if (symbol->alias_of) {
        put_quoted(&text, "alias ", symbol->alias_of);
    } else {
        text_add(&text, ir_kind_words[symbol->kind]);
        put_quoted(&text, " ", symbol->name);
        put_number(&text, " ", symbol->flags);
        put_number(&text, " ", symbol->size);
        if (symbol->part != IR_NONE)
            put_definition(&text, symbol, unit);
    }
    add_record(writer, key, &text);
}

struct record_reader {
    struct scanner in;
    struct arena *arena;
    bool has_begun;
};

static bool open_record(struct record_reader *record, struct entry_reader reader, const char *key,
                        bool is_required)
{
    size_t length, errors = reader.error->length;
    const char *bytes = store_find(reader.store, key, reader.arena, &length, reader.error);
    if (bytes) {
        const char *name = string_format(reader.arena, "%s: '%s'", reader.store->path, key);
        *record = (struct record_reader){scanner_start(name, bytes, length, reader.error),
                                         reader.arena, false};
    } else if (is_required && reader.error->length == errors) {
        text_format(reader.error, "%s: damaged: '%s' is missing; run 'phial link -o' again",
                    reader.store->path, key);
    }
    return bytes != NULL;
}

/* Skips what is left of this line, and reads the first word of the next. */
static bool next_line(struct record_reader *record, struct word *word)
{
    struct scanner *in = &record->in;
    while (record->has_begun && in->next < in->end && *in->next != '\n')
        in->next++;
    record->has_begun = true;
    bool has_more = scan_line(in);
    *word = scan_word(in);
    return has_more;
}

static const char *read_string(struct record_reader *record)
{
    const char *string = scan_string(&record->in);
    return string_copy(record->arena, string, strlen(string));
}

bool entry_read_about(struct entry_reader reader, struct entry_about *about)
{
    struct record_reader record;
    *about = (struct entry_about){.folder = "/"};
    if (!open_record(&record, reader, "@about", true))
        return false;
    for (struct word word; next_line(&record, &word);)
        if (word_is(word, "pointer_size"))
            about->pointer_size = scan_index(&record.in, UINT8_MAX, "the pointer size");
        else if (word_is(word, "level"))
            about->level = scan_index(&record.in, UINT8_MAX, "the level");
        else if (word_is(word, "folder"))
            about->folder = read_string(&record);
    return scanner_finish(&record.in);
}

bool entry_read_part(struct entry_reader reader, uint32_t part, index_vector *files)
{
    struct record_reader record;
    if (!open_record(&record, reader, numbered_key("part", part).bytes, true))
        return false;
    for (struct word word; next_line(&record, &word);)
        while (word_is(word, "files") && scan_peek(&record.in) != '\n')
            VECTOR_PUSH(reader.arena, files, scan_index(&record.in, IR_NONE, "file"));
    return scanner_finish(&record.in);
}

bool entry_read_file(struct entry_reader reader, uint32_t number, struct entry_file *file)
{
    struct record_reader record;
    *file = (struct entry_file){.path = ""};
    if (!open_record(&record, reader, numbered_key("file", number).bytes, true))
        return false;
    for (struct word word; next_line(&record, &word);)
        if (word_is(word, "path")) {
            file->path = read_string(&record);
        } else if (word_is(word, "contents")) {
            file->size = scan_number(&record.in);
            file->hash = scan_number(&record.in);
            file->is_known = true;
        }
    return scanner_finish(&record.in);
}

static struct finding_step read_step(struct record_reader *record,
                                     const struct summary_names *names)
{
    struct ir_position position = {.file = read_string(record)};
    position.line = scan_number(&record->in);
    position.column = scan_number(&record->in);
    struct finding_step step = {*position.file ? names->place(names->context, position) : 0, NULL,
                                scan_number(&record->in), NULL};
    step.function = read_string(record);
    step.message = read_string(record);
    return step;
}

static struct finding read_finding(struct record_reader *record, const struct summary_names *names)
{
    struct finding finding = {.check = check_named(scan_string(&record->in))};
    if (finding.check == CHECK_COUNT)
        scan_fail(&record->in, "unknown check");
    finding.level = (int)scan_number(&record->in);
    struct finding_step head = read_step(record, names);
    finding.place = head.place;
    finding.function = head.function;
    finding.message = head.message;
    return finding;
}

static void read_initialiser(struct record_reader *record, struct entry_symbol *symbol)
{
    struct scanner *in = &record->in;
    struct entry_initialiser initial = {.entry.offset = scan_index(in, UINT32_MAX, "the offset")};
    struct ir_operand *value = &initial.entry.value;
    initial.entry.size = scan_index(in, UINT32_MAX, "the size");
    value->kind = scan_index(in, IR_SYMBOL + 1, "the kind of value");
    value->number = scan_number(in);
    initial.key = value->kind == IR_SYMBOL ? read_string(record) : NULL;
    const struct ir_initialiser *last =
        symbol->initialisers.count ? &VECTOR_LAST(&symbol->initialisers).entry : NULL;
    if (value->kind == IR_VALUE || value->kind == IR_LOCAL ||
        (last && last->offset + last->size > initial.entry.offset))
        scan_fail(in, "malformed initialiser");
    VECTOR_PUSH(record->arena, &symbol->initialisers, initial);
}

static void read_symbol_line(struct record_reader *record, struct word word,
                             const struct summary_names *names, struct entry_symbol *symbol)
{
    struct scanner *in = &record->in;
    size_t kind = word_find(word, ir_kind_words, COUNT_OF(ir_kind_words));
    if (kind < COUNT_OF(ir_kind_words)) {
        symbol->kind = kind;
        symbol->name = read_string(record);
        symbol->flags = scan_number(in);
        symbol->size = scan_number(in);
    } else if (word_is(word, "alias")) {
        symbol->alias_of = read_string(record);
    } else if (word_is(word, "part")) {
        symbol->part = scan_index(in, IR_NONE, "part");
    } else if (word_is(word, "uses")) {
        while (scan_peek(in) == '"')
            VECTOR_PUSH(record->arena, &symbol->uses, read_string(record));
    } else if (word_is(word, "initial")) {
        read_initialiser(record, symbol);
    } else if (word_is(word, "parameters")) {
        symbol->parameter_count = scan_index(in, IR_NONE, "the number of parameters");
        symbol->is_variadic = scan_keyword(in, "variadic");
        symbol->returns_aggregate = scan_keyword(in, "aggregate");
        symbol->is_modelled = scan_keyword(in, "modelled");
    } else if (word_is(word, "inputs")) {
        symbol->inputs = scan_number(in);
    } else if (word_is(word, "consulted") && names) {
        symbol->evidence = scan_number(in);
        while (scan_peek(in) == '"')
            VECTOR_PUSH(record->arena, &symbol->consulted, read_string(record));
    } else if (word_is(word, "finding") && names) {
        VECTOR_PUSH(record->arena, &symbol->findings, read_finding(record, names));
    } else if (word_is(word, "step") && symbol->findings.count) {
        VECTOR_PUSH(record->arena, &VECTOR_LAST(&symbol->findings).path, read_step(record, names));
    } else if (word_is(word, "summary") && scan_touching(in, '\n')) {
        symbol->summary = (struct word){in->next, in->end - in->next};
        in->next = in->end;
    }
}

bool entry_read_symbol(struct entry_reader reader, const char *key,
                       const struct summary_names *names, struct entry_symbol *symbol)
{
    struct record_reader record;
    *symbol = (struct entry_symbol){.name = "", .part = IR_NONE};
    if (!open_record(&record, reader, key, false))
        return false;
    for (struct word word; next_line(&record, &word);)
        read_symbol_line(&record, word, names, symbol);
    return scanner_finish(&record.in);
}

bool entry_measure_file(const char *path, struct entry_file *file)
{
    struct text contents = {0}, error = {0};
    struct stat status;
    /* Reading a pipe or a terminal might never end. */
    bool is_read = !stat(path, &status) && S_ISREG(status.st_mode) &&
                   file_read(path, LARGEST_SOURCE, &contents, &error);
    file->size = contents.length;
    file->hash = hash_bytes(text_string(&contents), contents.length);
    text_free(&contents);
    text_free(&error);
    return is_read;
}
