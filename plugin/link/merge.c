/* Builds the program's unit. Bodies are renumbered where they lie, not copied. */
#include "link/linker.h"

#include <stdlib.h>
#include <string.h>

struct merger {
    struct program *program;
    part_vector parts;
    struct resolver resolver;
    struct interner keys; /* of the program's symbols, by number */
    struct map repeats;   /* by symbol: how many more have wanted its key */
    struct text key;
    index_vector first_place; /* by part */
};

static ir_place moved_place(const struct merger *merger, uint32_t part, ir_place place)
{
    return place ? merger->first_place.items[part] + place - 1 : 0;
}

static void move_positions(struct merger *merger, struct part *part)
{
    struct program *program = merger->program;
    struct ir_unit *unit = program->unit;
    const char *origin = intern_string(&unit->strings, part->input->origin);
    struct program_part entry = {origin, intern_string(&unit->strings, part->unit->source), {0}};
    struct map files = {0};
    VECTOR_PUSH(NULL, &merger->first_place, unit->positions.count);
    VECTOR_EACH (position, &part->unit->positions) {
        uint32_t *number = map_at(&files, (uintptr_t)position->file);
        bool is_new = *number == MAP_MISSING;
        if (is_new)
            *number = intern_id(&unit->strings, position->file, strlen(position->file));
        struct ir_position moved = *position;
        moved.file = unit->strings.strings.items[*number];
        if (is_new && !moved.in_system_header)
            VECTOR_PUSH(&unit->arena, &entry.files, moved.file);
        if (position != part->unit->positions.items)
            VECTOR_PUSH(NULL, &unit->positions, moved);
    }
    VECTOR_PUSH(NULL, &program->parts, entry);
    VECTOR_FREE(&part->unit->positions);
    map_free(&files);
}

static const struct ir_symbol *symbol_of(const struct merger *merger, struct target target)
{
    return &merger->parts.items[target.part].unit->symbols.items[target.symbol];
}

static uint32_t find_key(const struct merger *merger)
{
    return intern_find(&merger->keys, text_string(&merger->key), merger->key.length);
}

/* Under the key that `merger` holds. What refers to other symbols is renumbered later. */
static uint32_t add_symbol(struct merger *merger, struct target target)
{
    struct ir_unit *unit = merger->program->unit;
    struct ir_symbol symbol = *symbol_of(merger, target);
    uint32_t index = intern_id(&merger->keys, text_string(&merger->key), merger->key.length);
    const char *key = intern_string(&unit->strings, text_string(&merger->key));
    symbol.name = intern_string(&unit->strings, symbol.name);
    symbol.link_name = key == symbol.name ? NULL : key;
    symbol.place = moved_place(merger, target.part, symbol.place);
    symbol.alias_of = IR_NONE;
    symbol.function = NULL;
    symbol.initialisers.count = symbol.deallocators.count = 0;
    VECTOR_PUSH(NULL, &unit->symbols, symbol);
    VECTOR_PUSH(NULL, &merger->program->symbols, {target.part, target.resolution, false});
    return index;
}

/* "name" if it is exported, else "name@source", with a count if that is taken too. */
static uint32_t add_definition(struct merger *merger, struct target target)
{
    const struct ir_symbol *symbol = symbol_of(merger, target);
    bool is_exported = resolver_exports(&merger->resolver, target.part, target.symbol);
    merger->key.length = 0;
    if (symbol->kind == IR_STRING)
        text_format(&merger->key, "string.%016llx",
                    (unsigned long long)hash_bytes(symbol->name, strlen(symbol->name)));
    else
        text_add(&merger->key, symbol_link_name(symbol));
    if (!is_exported)
        text_format(&merger->key, "@%s", merger->program->parts.items[target.part].source);
    uint32_t namesake = find_key(merger);
    if (namesake != MAP_MISSING)
        text_format(&merger->key, "@%u", ++*map_at(&merger->repeats, namesake));
    while (find_key(merger) != MAP_MISSING)
        text_add(&merger->key, "'");
    uint32_t index = add_symbol(merger, target);
    merger->program->symbols.items[index].is_exported = is_exported;
    if (is_exported)
        merger->program->unit->symbols.items[index].linkage = IR_EXTERNAL;
    return index;
}

/* Declarations of a function are one symbol only if they agree, since namesakes need not. */
static uint64_t declared_meaning(const struct ir_symbol *symbol, struct call_shape calls)
{
    uint64_t hash = hash_mix(symbol->flags, symbol->linkage == IR_WEAK);
    hash = hash_mix(hash_mix(hash, symbol->nonnull_arguments), symbol->size_arguments);
    hash = hash_mix(hash_mix(hash, symbol->const_arguments), calls.returns_aggregate);
    return symbol->annotation
               ? hash_mix(hash, hash_bytes(symbol->annotation, strlen(symbol->annotation)))
               : hash;
}

static uint32_t add_import(struct merger *merger, struct target target)
{
    const struct ir_symbol *declared = symbol_of(merger, target);
    const struct part *part = &merger->parts.items[target.part];
    merger->key.length = 0;
    text_add(&merger->key, symbol_link_name(declared));
    if (target.resolution == UNRESOLVED_LIBRARY)
        text_add(&merger->key, "@library");
    else if (declared->kind == IR_FUNCTION)
        text_format(&merger->key, "@%u.%08x", target.resolution,
                    (uint32_t)declared_meaning(declared, part->shapes[target.symbol]));
    else
        text_add(&merger->key, "@unknown");
    uint32_t index = find_key(merger);
    if (index == MAP_MISSING)
        index = add_symbol(merger, target);
    struct ir_symbol *symbol = &merger->program->unit->symbols.items[index];
    symbol->flags &= ~IR_DEFINED & (declared->flags | ~IR_READ_ONLY);
    symbol->linkage = symbol->linkage == IR_WEAK ? IR_WEAK : IR_EXTERNAL;
    if (declared->size != symbol->size)
        symbol->size = IR_UNKNOWN_SIZE;
    return index;
}

/* The program's symbol for a definition, whether or not its name resolves to it. */
static uint32_t own_symbol(struct merger *merger, struct target target)
{
    uint32_t *merged = &merger->parts.items[target.part].merged[target.symbol];
    if (*merged == IR_NONE)
        *merged = add_definition(merger, target);
    return *merged;
}

static uint32_t used_symbol(struct merger *merger, uint32_t part, uint32_t index)
{
    struct target target = resolver_find(&merger->resolver, part, index);
    if (target.resolution)
        return add_import(merger, target);
    uint32_t merged = own_symbol(merger, target);
    struct ir_symbol *symbol = &merger->program->unit->symbols.items[merged];
    const struct ir_symbol *used = &merger->parts.items[part].unit->symbols.items[index];
    symbol->flags |= used->flags & IR_USED_UNSEEN;
    if (!symbol->annotation)
        symbol->annotation = used->annotation;
    if (used->alias_of != IR_NONE && used->linkage != IR_STATIC)
        symbol->flags |= IR_USED_UNSEEN;
    return merged;
}

static void move_operand(struct ir_operand *operand, const uint32_t *uses)
{
    if (operand->kind == IR_SYMBOL)
        operand->index = uses[operand->index];
}

static void move_function(struct merger *merger, uint32_t part, struct ir_function *function,
                          const uint32_t *uses)
{
    struct ir_unit *unit = merger->program->unit;
    function->symbol = own_symbol(merger, (struct target){part, function->symbol, RESOLVED});
    unit->symbols.items[function->symbol].function = function;
    VECTOR_PUSH(NULL, &unit->functions, function);
    function->end = moved_place(merger, part, function->end);
    VECTOR_EACH (local, &function->locals)
        local->place = moved_place(merger, part, local->place);
    VECTOR_EACH (block, &function->blocks)
        VECTOR_EACH (edge, &block->successors)
            edge->place = moved_place(merger, part, edge->place);
    VECTOR_EACH (instruction, &function->instructions) {
        instruction->place = moved_place(merger, part, instruction->place);
        if (instruction->field)
            instruction->field = intern_string(&unit->strings, instruction->field);
        for (uint32_t i = 0; i < instruction->operand_count; i++)
            move_operand(&instruction->operands[i], uses);
    }
}

static void move_relations(struct merger *merger, uint32_t part, uint32_t index,
                           const uint32_t *uses)
{
    struct ir_unit *unit = merger->program->unit;
    struct ir_symbol *from = &merger->parts.items[part].unit->symbols.items[index];
    struct ir_symbol *to = &unit->symbols.items[uses[index]];
    bool is_kept = merger->parts.items[part].merged[index] == uses[index];
    VECTOR_EACH (entry, &from->initialisers) {
        move_operand(&entry->value, uses);
        /* A definition that was set aside may still be the one that runs. */
        if (!is_kept && entry->value.kind == IR_SYMBOL)
            unit->symbols.items[entry->value.index].flags |= IR_USED_UNSEEN;
    }
    if (is_kept)
        to->initialisers = from->initialisers;
    VECTOR_EACH (deallocator, &from->deallocators)
        deallocator->symbol = uses[deallocator->symbol];
    if (!to->deallocators.count)
        to->deallocators = from->deallocators;
    if (from->alias_of != IR_NONE && resolver_exports(&merger->resolver, part, index))
        VECTOR_PUSH(NULL, &merger->program->aliases,
                    {intern_string(&unit->strings, symbol_link_name(from)), uses[index]});
}

static void move_part(struct merger *merger, uint32_t index, struct arena *scratch)
{
    struct part *part = &merger->parts.items[index];
    uint32_t count = part->unit->symbols.count;
    uint32_t *uses = ARENA_ARRAY(scratch, uint32_t, count);
    for (uint32_t i = 0; i < count; i++)
        uses[i] = used_symbol(merger, index, i);
    for (uint32_t i = 0; i < count; i++)
        move_relations(merger, index, i, uses);
    VECTOR_EACH (function, &part->unit->functions) {
        uint32_t symbol = (*function)->symbol;
        if (part->unit->symbols.items[symbol].linkage != IR_INLINE ||
            part->merged[symbol] == uses[symbol])
            move_function(merger, index, *function, uses);
    }
}

static void merge_parts(struct merger *merger)
{
    struct program *program = merger->program;
    struct ir_unit *first = merger->parts.items[0].unit;
    program->unit = ir_unit_new(first->source, first->pointer_size);
    resolver_init(&merger->resolver, &merger->parts);
    VECTOR_EACH (part, &merger->parts)
        move_positions(merger, part);
    for (uint32_t i = 0; i < merger->parts.count; i++) {
        struct arena scratch = {0};
        move_part(merger, i, &scratch);
        arena_free(&scratch);
    }
    VECTOR_EACH (part, &merger->parts) {
        VECTOR_PUSH(NULL, &program->arenas, part->unit->arena);
        VECTOR_PUSH(NULL, &program->arenas, part->unit->strings.arena);
        part->unit->arena = part->unit->strings.arena = (struct arena){0};
    }
    resolver_free(&merger->resolver);
    interner_free(&merger->keys);
    map_free(&merger->repeats);
    text_free(&merger->key);
    VECTOR_FREE(&merger->first_place);
}

struct program *program_link(struct program_input *inputs, uint32_t count, struct models *models,
                             uint32_t threads, struct text *error)
{
    struct merger merger = {0};
    if (parts_load(&merger.parts, inputs, count, models, threads, error)) {
        merger.program = heap_resize(NULL, sizeof *merger.program);
        *merger.program = (struct program){0};
        merge_parts(&merger);
    }
    parts_free(&merger.parts);
    struct program *program = merger.program;
    string_vector errors = {0}; /* each part has been checked for these */
    if (program) {
        program->models = models_bind(models, program->unit, &program->unit->arena, &errors);
        program->models_digest = models_digest(models);
    }
    return program;
}

void program_free(struct program *program)
{
    if (!program)
        return;
    ir_unit_free(program->unit);
    VECTOR_EACH (arena, &program->arenas)
        arena_free(arena);
    VECTOR_FREE(&program->arenas);
    VECTOR_FREE(&program->symbols);
    VECTOR_FREE(&program->parts);
    VECTOR_FREE(&program->aliases);
    free(program);
}
