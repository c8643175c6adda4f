#include "link/imports.h"

#include "link/program.h"
#include "models/attributes.h"
#include "report/path.h"

struct wanted {
    uint32_t symbol;
    const char *key;
    const struct summaries_file *file; /* NULL for whichever has it */
};

struct importer {
    struct imports *imports;
    struct ir_unit *unit;
    const char *source; /* absolute */
    struct text *error;
    const struct summaries_file *file; /* that is being read */
    /* The unit's symbols, under the keys that a link gives them. */
    struct interner keys;
    index_vector symbols;
    VECTOR_OF(struct wanted) wanted;
};

static struct entry_reader reader_of(struct importer *importer, const struct summaries_file *file)
{
    return (struct entry_reader){&file->store, &importer->unit->arena, importer->error};
}

static uint32_t find_key(const struct importer *importer, const char *key, size_t length)
{
    uint32_t id = intern_find(&importer->keys, key, length);
    return id == MAP_MISSING ? IR_NONE : importer->symbols.items[id];
}

static void set_key(struct importer *importer, const char *key, size_t length, uint32_t symbol)
{
    if (intern_id(&importer->keys, key, length) == importer->symbols.count)
        VECTOR_PUSH(&importer->unit->arena, &importer->symbols, symbol);
}

static void name_own_symbols(struct importer *importer)
{
    struct text key = {0};
    VECTOR_EACH (symbol, &importer->unit->symbols) {
        uint32_t index = symbol - importer->unit->symbols.items;
        if (symbol->kind == IR_STRING)
            continue;
        key.length = 0;
        text_add(&key, symbol_link_name(symbol));
        if (symbol->linkage != IR_STATIC)
            set_key(importer, key.bytes, key.length, index);
        if (symbol->flags & IR_DEFINED) {
            text_format(&key, "@%s", importer->source);
            set_key(importer, key.bytes, key.length, index);
        }
    }
    text_free(&key);
}

/* What another unit defines is, from here, a declaration. */
static uint32_t declare(struct importer *importer, const struct entry_symbol *entry,
                        const char *key, size_t length)
{
    struct ir_unit *unit = importer->unit;
    uint32_t index = ir_add_symbol(unit, entry->name, entry->kind);
    struct ir_symbol *symbol = &unit->symbols.items[index];
    symbol->link_name = string_copy(&unit->arena, key, length);
    symbol->linkage = entry->kind == IR_STRING ? IR_STATIC : IR_EXTERNAL;
    symbol->flags = entry->kind == IR_STRING ? entry->flags : entry->flags & ~IR_DEFINED;
    symbol->size = entry->size < 0 ? IR_UNKNOWN_SIZE : entry->size;
    set_key(importer, key, length, index);
    if (entry->summary.length || entry->initialisers.count)
        VECTOR_PUSH(&unit->arena, &importer->wanted, {index, symbol->link_name, importer->file});
    return index;
}

static uint32_t symbol_by_key(void *context, const char *key)
{
    struct importer *importer = context;
    struct entry_symbol entry;
    uint32_t symbol = find_key(importer, key, strlen(key));
    if (symbol != IR_NONE ||
        !entry_read_symbol(reader_of(importer, importer->file), key, NULL, &entry) ||
        entry.alias_of)
        return symbol;
    /* What the link could not resolve goes by its plain name here. */
    size_t length = entry.flags & IR_DEFINED ? strlen(key) : strcspn(key, "@");
    symbol = find_key(importer, key, length);
    return symbol != IR_NONE ? symbol : declare(importer, &entry, key, length);
}

static ir_place add_place(void *context, struct ir_position position)
{
    struct importer *importer = context;
    position.file = intern_string(&importer->unit->strings, position.file);
    return ir_add_position(importer->unit, position);
}

static bool fits(const struct entry_symbol *entry, struct call_shape calls)
{
    uint32_t count = entry->parameter_count - entry->returns_aggregate;
    return calls.fewest > calls.most ||
           (calls.returns_aggregate == entry->returns_aggregate && calls.fewest >= count &&
            (entry->is_variadic || calls.most == count));
}

static void import_constant(struct importer *importer, struct wanted wanted,
                            const struct entry_symbol *entry)
{
    struct ir_unit *unit = importer->unit;
    struct ir_symbol defined = unit->symbols.items[wanted.symbol];
    if (defined.kind != IR_VARIABLE || entry->size < 0)
        return;
    defined.flags |= IR_DEFINED | IR_READ_ONLY | (entry->flags & IR_PARTLY_KNOWN);
    defined.size = entry->size;
    VECTOR_EACH (initial, &entry->initialisers) {
        struct ir_initialiser known = initial->entry;
        if (initial->key && (known.value.index = symbol_by_key(importer, initial->key)) == IR_NONE)
            known.value = (struct ir_operand){IR_UNKNOWN, 0, 0};
        VECTOR_PUSH(&unit->arena, &defined.initialisers, known);
    }
    unit->symbols.items[wanted.symbol] = defined;
    VECTOR_PUSH(&unit->arena, &importer->imports->all,
                {wanted.symbol, NULL, importer->file, wanted.key, NULL});
}

/* Whether the file knows the name. */
static bool import_from(struct importer *importer, const struct summaries_file *file,
                        struct wanted wanted, struct call_shape calls)
{
    struct entry_reader reader = reader_of(importer, file);
    struct entry_symbol entry;
    if (!entry_read_symbol(reader, wanted.key, NULL, &entry))
        return false;
    if (entry.alias_of && !entry_read_symbol(reader, wanted.key = entry.alias_of, NULL, &entry))
        return false;
    importer->file = file;
    if (entry.initialisers.count)
        import_constant(importer, wanted, &entry);
    if (!entry.summary.length || entry.is_modelled || !fits(&entry, calls) ||
        importer->unit->symbols.items[wanted.symbol].kind != IR_FUNCTION)
        return true;
    struct summary_names names = {importer, symbol_by_key, add_place};
    const char *name = string_format(reader.arena, "%s: '%s'", file->store.path, wanted.key);
    const struct summary *summary = summary_parse(reader.arena, name, entry.summary.bytes,
                                                  entry.summary.length, &names, importer->error);
    if (summary)
        VECTOR_PUSH(reader.arena, &importer->imports->all,
                    {wanted.symbol, summary, file, wanted.key, NULL});
    return true;
}

static void import_all(struct importer *importer, const struct model *const *models)
{
    struct imports *imports = importer->imports;
    struct ir_unit *unit = importer->unit;
    const struct call_shape *shapes = call_shapes(unit, &unit->arena);
    uint32_t own_count = unit->symbols.count;
    for (uint32_t i = 0; i < own_count; i++) {
        const struct ir_symbol *symbol = &unit->symbols.items[i];
        if (!(symbol->flags & IR_DEFINED) && symbol->linkage != IR_STATIC &&
            symbol->alias_of == IR_NONE && !(models[i] && models[i]->flags & MODEL_DESCRIBED))
            VECTOR_PUSH(&unit->arena, &importer->wanted, {i, symbol_link_name(symbol), NULL});
    }
    /* The list grows: a summary may hand back a function, which the unit may then call. */
    for (uint32_t i = 0; i < importer->wanted.count && !importer->error->length; i++) {
        struct wanted wanted = importer->wanted.items[i];
        if (wanted.file)
            import_from(importer, wanted.file, wanted, (struct call_shape){.fewest = 1});
        for (uint32_t k = 0; !wanted.file && k < imports->file_count; k++)
            if (import_from(importer, &imports->files[k], wanted, shapes[wanted.symbol]))
                break;
    }
}

static bool open_file(struct importer *importer, struct summaries_file *file, const char *path,
                      int level)
{
    if (!store_open(&file->store, path, importer->error) ||
        !entry_read_about(reader_of(importer, file), &file->about))
        return false;
    if (file->about.pointer_size != importer->unit->pointer_size)
        text_format(importer->error, "%s: made for %u-bit pointers, but this unit has %u-bit ones",
                    path, file->about.pointer_size * 8, importer->unit->pointer_size * 8);
    else if (file->about.level > (uint32_t)level)
        text_format(importer->error,
                    "%s: made at level %u, whose guesses a compile at level %d must not rest on; "
                    "run 'phial link --level=%d -o' again",
                    path, file->about.level, level, level);
    return !importer->error->length;
}

/* It shares the bodies and strings. */
static struct ir_unit *copy_unit(const struct ir_unit *compiled)
{
    struct ir_unit *unit = ir_unit_new(compiled->source, compiled->pointer_size);
    unit->source = compiled->source;
    unit->positions.count = 0;
    VECTOR_EACH (position, &compiled->positions)
        VECTOR_PUSH(NULL, &unit->positions, *position);
    VECTOR_EACH (symbol, &compiled->symbols)
        VECTOR_PUSH(NULL, &unit->symbols, *symbol);
    VECTOR_EACH (function, &compiled->functions)
        VECTOR_PUSH(NULL, &unit->functions, *function);
    return unit;
}

bool imports_read(struct imports *imports, const string_vector *paths,
                  const struct ir_unit *compiled, const struct model *const *models, int level,
                  struct text *error)
{
    *imports = (struct imports){.unit = copy_unit(compiled)};
    struct arena *arena = &imports->unit->arena;
    struct importer importer = {
        .imports = imports,
        .unit = imports->unit,
        .source = path_resolve(arena, path_working_directory(arena), compiled->source),
        .error = error,
    };
    imports->files = ARENA_ARRAY(arena, struct summaries_file, paths->count);
    VECTOR_EACH (path, paths)
        if (!open_file(&importer, &imports->files[imports->file_count++], *path, level))
            return false;
    name_own_symbols(&importer);
    import_all(&importer, models);
    interner_free(&importer.keys);
    return !error->length;
}

void imports_drop_stale(struct imports *imports)
{
    VECTOR_EACH (import, &imports->all)
        if (import->changed && !import->summary) {
            struct ir_symbol *symbol = &imports->unit->symbols.items[import->symbol];
            symbol->flags &= ~IR_DEFINED;
            symbol->size = IR_UNKNOWN_SIZE;
            symbol->initialisers.count = 0;
        }
}

void imports_free(struct imports *imports)
{
    for (uint32_t i = 0; i < imports->file_count; i++)
        store_close(&imports->files[i].store);
    ir_unit_free(imports->unit);
}
