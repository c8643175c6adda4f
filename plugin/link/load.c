#include "link/linker.h"

#include "ir/parse.h"
#include "link/parallel.h"
#include "report/path.h"

#include <stdlib.h>
#include <string.h>

struct loader {
    struct part *parts;
    struct models *models;
};

static uint64_t mix_operand(uint64_t hash, const struct ir_unit *unit, struct ir_operand operand)
{
    const char *name = operand.kind == IR_SYMBOL ? unit->symbols.items[operand.index].name : "";
    return hash_mix(hash_mix(hash_mix(hash, operand.kind), operand.number),
                    hash_bytes(name, strlen(name)));
}

static uint64_t mix_body(uint64_t hash, const struct ir_unit *unit, const struct ir_function *body)
{
    VECTOR_EACH (instruction, &body->instructions) {
        if (instruction->opcode == IR_JUMP)
            continue;
        hash = hash_mix(hash_mix(hash, instruction->opcode), instruction->comparison);
        hash = hash_mix(hash_mix(hash, instruction->offset), instruction->size);
        if (instruction->opcode != IR_PHI && instruction->opcode != IR_RETURN)
            hash = hash_mix(hash, unit->positions.items[instruction->place].line);
        for (uint32_t i = 0; i < instruction->operand_count; i++)
            hash = mix_operand(hash, unit, instruction->operands[i]);
    }
    return hash;
}

/* Tells apart two compiles of one source by what they define and do. Jumps are left out, since
 * only they differ between levels of optimisation. */
static uint64_t digest_of(const struct ir_unit *unit)
{
    uint64_t sum = 0;
    for (uint32_t i = 0; i < unit->symbols.count; i++) {
        const struct ir_symbol *symbol = &unit->symbols.items[i];
        const char *name = symbol_link_name(symbol);
        if (!(symbol->flags & IR_DEFINED) && symbol->alias_of == IR_NONE)
            continue;
        uint64_t hash =
            hash_mix(hash_mix(hash_bytes(name, strlen(name)), symbol->linkage), symbol->size);
        VECTOR_EACH (entry, &symbol->initialisers)
            hash = mix_operand(hash_mix(hash, entry->offset), unit, entry->value);
        sum += symbol->function ? mix_body(hash, unit, symbol->function) : hash;
    }
    return sum;
}

static void make_files_absolute(struct ir_unit *unit, const char *directory)
{
    struct map numbers = {0};
    VECTOR_EACH (position, &unit->positions) {
        uint32_t *number = map_at(&numbers, (uintptr_t)position->file);
        if (*number == MAP_MISSING) {
            const char *path = path_resolve(&unit->arena, directory, position->file);
            *number = intern_id(&unit->strings, path, strlen(path));
        }
        position->file = unit->strings.strings.items[*number];
    }
    unit->source = unit->positions.items[0].file;
    map_free(&numbers);
}

static void describe_symbols(struct part *part, struct models *models)
{
    struct ir_unit *unit = part->unit;
    struct arena scratch = {0};
    string_vector errors = {0};
    const struct model **bound = models_bind(models, unit, &scratch, &errors);
    if (errors.count)
        text_add(&part->error, errors.items[0]);
    part->is_library = ARENA_ARRAY(&unit->arena, bool, unit->symbols.count);
    part->merged = ARENA_ARRAY(&unit->arena, uint32_t, unit->symbols.count);
    part->shapes = call_shapes(unit, &unit->arena);
    for (uint32_t i = 0; i < unit->symbols.count; i++) {
        const struct ir_symbol *symbol = &unit->symbols.items[i];
        part->is_library[i] = bound[i] && bound[i]->flags & MODEL_LIBRARY;
        part->merged[i] = IR_NONE;
        part->has_main |= symbol->function && symbol->linkage == IR_EXTERNAL &&
                          !strcmp(symbol_link_name(symbol), "main");
    }
    arena_free(&scratch);
}

static void load_part(void *context, uint32_t index)
{
    struct loader *loader = context;
    struct part *part = &loader->parts[index];
    struct program_input *input = part->input;
    struct text name = {0};
    text_format(&name, "%s: ir", input->origin);
    part->unit = ir_parse(name.bytes, text_string(&input->ir), input->ir.length, &part->error);
    if (part->unit) {
        make_files_absolute(part->unit, input->directory);
        part->digest = digest_of(part->unit);
        describe_symbols(part, loader->models);
    }
    text_free(&name);
    text_free(&input->ir);
}

static bool check_part(const struct part *part, const struct part *first, struct text *error)
{
    if (part->error.length)
        text_add(error, text_string(&part->error));
    else if (part->unit->pointer_size != first->unit->pointer_size)
        text_format(error,
                    "%s: compiled for %u-bit pointers, but %s for %u-bit ones; "
                    "link the units of each target apart",
                    part->input->origin, part->unit->pointer_size * 8, first->input->origin,
                    first->unit->pointer_size * 8);
    else
        return true;
    return false;
}

static int compare_parts(const void *first, const void *second)
{
    const struct part *a = first, *b = second;
    int order = strcmp(a->unit->source, b->unit->source);
    if (!order && a->digest != b->digest)
        order = a->digest < b->digest ? -1 : 1;
    return order ? order : strcmp(a->input->origin, b->input->origin);
}

static void drop_repeats(part_vector *parts)
{
    uint32_t kept = 0;
    VECTOR_EACH (part, parts)
        if (kept && part->digest == parts->items[kept - 1].digest &&
            !strcmp(part->unit->source, parts->items[kept - 1].unit->source))
            ir_unit_free(part->unit);
        else
            parts->items[kept++] = *part;
    parts->count = kept;
}

bool parts_load(part_vector *parts, struct program_input *inputs, uint32_t count,
                struct models *models, uint32_t threads, struct text *error)
{
    for (uint32_t i = 0; i < count; i++)
        VECTOR_PUSH(NULL, parts, {.input = &inputs[i]});
    struct loader loader = {parts->items, models};
    jobs_run(&(struct jobs){.count = count, .run = load_part, .context = &loader}, threads);
    VECTOR_EACH (part, parts)
        if (!check_part(part, parts->items, error))
            return false;
    if (!parts->count) {
        text_add(error, "no input holds a unit: a merged report has findings only");
        return false;
    }
    qsort(parts->items, parts->count, sizeof *parts->items, compare_parts);
    drop_repeats(parts);
    return true;
}

void parts_free(part_vector *parts)
{
    VECTOR_EACH (part, parts) {
        ir_unit_free(part->unit);
        text_free(&part->error);
    }
    VECTOR_FREE(parts);
}
