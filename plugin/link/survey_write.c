/* A survey as a summaries file. */
#include "link/survey.h"

#include <sys/stat.h>

#define LARGEST_TABLE 256 /* initialiser entries */

struct exporter {
    struct survey *survey;
    const struct ir_unit *unit;
    struct store_writer writer;
    uint32_t *last_user; /* by symbol: the one that has listed it last, plus one */
    string_vector uses;
};

static int64_t modification_time(const char *path)
{
    struct stat status;
    if (stat(path, &status) || !S_ISREG(status.st_mode))
        return 0;
    return (int64_t)status.st_mtim.tv_sec * 1000000000 + status.st_mtim.tv_nsec;
}

/* 0 if unknown. A member of an archive is named "ARCHIVE(MEMBER)". */
static int64_t time_of_compile(struct arena *arena, const char *origin)
{
    int64_t time = modification_time(origin);
    const char *member = strrchr(origin, '(');
    return time || !member ? time : modification_time(string_copy(arena, origin, member - origin));
}

struct source_file {
    struct entry_file entry;
    int64_t modified;
};

/* A file that is newer than a sidecar made from it is not what the summaries describe. */
static void write_sources(struct exporter *exporter, string_vector *outdated)
{
    const struct program *program = exporter->survey->program;
    struct arena *arena = &exporter->survey->arena;
    struct interner paths = {0};
    VECTOR_OF(struct source_file) files = {0};
    VECTOR_EACH (part, &program->parts) {
        int64_t compiled = time_of_compile(arena, part->origin);
        index_vector numbers = {0};
        VECTOR_EACH (path, &part->files) {
            uint32_t number = intern_id(&paths, *path, strlen(*path));
            if (number >= files.count) {
                struct source_file file = {{.path = *path}, modification_time(*path)};
                file.entry.is_known = entry_measure_file(*path, &file.entry);
                VECTOR_PUSH(arena, &files, file);
            }
            struct source_file *file = &files.items[number];
            if (file->entry.is_known && compiled && file->modified > compiled) {
                file->entry.is_known = false;
                VECTOR_PUSH(arena, outdated, *path);
            }
            VECTOR_PUSH(arena, &numbers, number);
        }
        entry_add_part(&exporter->writer, part - program->parts.items, &numbers);
    }
    VECTOR_EACH (file, &files)
        entry_add_file(&exporter->writer, file - files.items, &file->entry);
    interner_free(&paths);
}

static bool is_definition(const struct ir_symbol *symbol)
{
    return symbol->flags & IR_DEFINED && symbol->kind != IR_STRING;
}

/* A constant that other units may read: one that is exported, or a table of operations. */
static bool is_shared_table(const struct survey *survey, uint32_t index)
{
    const struct ir_symbol *symbol = &survey->program->unit->symbols.items[index];
    return symbol->kind == IR_VARIABLE && symbol->flags & IR_READ_ONLY && is_definition(symbol) &&
           symbol->initialisers.count <= LARGEST_TABLE &&
           (survey->program->symbols.items[index].is_exported ||
            engine_dependencies(survey->engine)->nodes[index].successors.count);
}

static void add_use(struct exporter *exporter, uint32_t user, uint32_t used)
{
    const struct ir_symbol *symbol = &exporter->unit->symbols.items[used];
    if (!is_definition(symbol) || exporter->last_user[used] == user + 1)
        return;
    exporter->last_user[used] = user + 1;
    VECTOR_PUSH(NULL, &exporter->uses, symbol_link_name(symbol));
}

/* The functions whose summaries it read, and the variables whose first values it may have. */
static void list_uses(struct exporter *exporter, uint32_t user)
{
    const struct ir_symbol *symbols = exporter->unit->symbols.items;
    const struct ir_function *body = symbols[user].function;
    exporter->uses.count = 0;
    for (uint32_t i = 0; body && i < body->instructions.count; i++)
        for (uint32_t k = 0; k < body->instructions.items[i].operand_count; k++) {
            struct ir_operand operand = body->instructions.items[i].operands[k];
            if (operand.kind == IR_SYMBOL && symbols[operand.index].kind == IR_VARIABLE)
                add_use(exporter, user, operand.index);
        }
    VECTOR_EACH (used, &engine_dependencies(exporter->survey->engine)->nodes[user].successors)
        add_use(exporter, user, *used);
}

static void write_symbol(struct exporter *exporter, uint32_t index, bool is_first)
{
    const struct survey *survey = exporter->survey;
    const struct ir_symbol *symbol = &exporter->unit->symbols.items[index];
    const struct ir_function *body = symbol->function;
    uint32_t component = engine_components(survey->engine)->of_node[index];
    list_uses(exporter, index);
    struct entry_symbol entry = {
        .name = symbol->name,
        .kind = symbol->kind,
        .flags = symbol->flags,
        .size = symbol->size,
        .part = is_definition(symbol) ? survey->program->symbols.items[index].part : IR_NONE,
        .uses = exporter->uses,
        .parameter_count = body ? body->parameter_count : 0,
        .is_variadic = body && body->is_variadic,
        .returns_aggregate = body && body->returns_aggregate,
        .is_modelled = survey->program->models[index] != NULL,
        .inputs = survey->components[component].inputs,
        .summary = survey->texts[index],
    };
    if (is_first) {
        entry.findings = survey->components[component].findings;
        entry.consulted = survey->components[component].consulted;
        entry.evidence = survey->components[component].evidence;
    }
    for (uint32_t i = 0; is_shared_table(survey, index) && i < symbol->initialisers.count; i++) {
        struct ir_initialiser initial = symbol->initialisers.items[i];
        const char *key =
            initial.value.kind == IR_SYMBOL
                ? symbol_link_name(&exporter->unit->symbols.items[initial.value.index])
                : NULL;
        VECTOR_PUSH(NULL, &entry.initialisers, {initial, key});
    }
    entry_add_symbol(&exporter->writer, symbol_link_name(symbol), &entry, exporter->unit);
    VECTOR_FREE(&entry.initialisers);
}

/* Every definition, and whatever else a summary names. A table's other addresses are unknown. */
static bool *choose_symbols(struct survey *survey)
{
    const struct ir_unit *unit = survey->program->unit;
    bool *is_chosen = ARENA_ARRAY(&survey->arena, bool, unit->symbols.count);
    for (uint32_t i = 0; i < unit->symbols.count; i++) {
        const struct summary *summary = engine_summary(survey->engine, i);
        is_chosen[i] |= is_definition(&unit->symbols.items[i]);
        for (uint32_t k = 0; summary && k < summary->terms.count; k++)
            if (summary->terms.items[k].kind == TERM_SYMBOL)
                is_chosen[summary->terms.items[k].number] = true;
    }
    return is_chosen;
}

static void write_symbols(struct exporter *exporter)
{
    const struct flow_components *components = engine_components(exporter->survey->engine);
    const bool *is_chosen = choose_symbols(exporter->survey);
    for (uint32_t c = 0; c < components->count; c++) {
        bool is_first = true;
        for (uint32_t i = components->starts[c]; i < components->starts[c + 1]; i++) {
            uint32_t symbol = components->members[i];
            if (is_chosen[symbol])
                write_symbol(exporter, symbol, is_first);
            if (exporter->unit->symbols.items[symbol].function)
                is_first = false;
        }
    }
    VECTOR_EACH (alias, &exporter->survey->program->aliases) {
        struct entry_symbol entry = {
            .alias_of = symbol_link_name(&exporter->unit->symbols.items[alias->symbol])};
        entry_add_symbol(&exporter->writer, alias->name, &entry, exporter->unit);
    }
}

struct text survey_write(struct survey *survey, const char *folder, string_vector *outdated)
{
    const struct ir_unit *unit = survey->program->unit;
    struct exporter exporter = {
        .survey = survey,
        .unit = unit,
        .last_user = ARENA_ARRAY(&survey->arena, uint32_t, unit->symbols.count),
    };
    entry_add_about(&exporter.writer,
                    &(struct entry_about){unit->pointer_size, survey->options.level, folder});
    write_sources(&exporter, outdated);
    write_symbols(&exporter);
    VECTOR_FREE(&exporter.uses);
    return store_finish(&exporter.writer);
}
