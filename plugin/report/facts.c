#include "report/facts.h"

#include "ir/names.h"
#include "points_to/listing.h"
#include "report/json.h"

#include <string.h>

enum {
    LARGEST_INLINE_SET = 8,
    /* Larger sets draw on a budget, or a chain of calls would list a square number of names. */
    LARGEST_FREE_SET = 32,
    LEAST_NAMES = 100000,
    NAMES_FOR_EACH_CONSTRAINT = 2,
};

struct writer {
    struct text *out;
    const struct facts_sources *sources;
    const struct ir_unit *unit;
    struct listing *listing;
    struct map shared_sets; /* from the listing's number to the position in "sets" */
    struct arena arena;     /* for one function */
    uint32_t next_shape;
    uint64_t names_left;
};

static void put(const struct writer *writer, const char *syntax)
{
    text_append(writer->out, syntax, strlen(syntax));
}

/* Starts an element or a member, with a comma unless it is the first. */
static void put_next(const struct writer *writer, const char *syntax)
{
    char last = writer->out->bytes[writer->out->length - 1];
    if (last != '[' && last != '{')
        put(writer, ",");
    put(writer, syntax);
}

static void put_number(const struct writer *writer, const char *before, uint32_t number)
{
    char digits[10], *start = digits + sizeof digits;
    do
        *--start = (char)('0' + number % 10);
    while (number /= 10);
    put_next(writer, before);
    text_append(writer->out, start, (size_t)(digits + sizeof digits - start));
}

static void put_string(const struct writer *writer, const char *before, const char *string)
{
    const char *end = string;
    while (*end >= ' ' && *end <= '~' && *end != '"' && *end != '\\')
        end++;
    put_next(writer, before);
    if (*end) {
        emit_value(writer->out, utf8_json(string));
        return;
    }
    put(writer, "\"");
    text_append(writer->out, string, (size_t)(end - string));
    put(writer, "\"");
}

static void put_strings(const struct writer *writer, const char *opening, string_vector strings)
{
    put_next(writer, opening);
    VECTOR_EACH (string, &strings)
        put_string(writer, "", *string);
    put(writer, "]");
}

static void put_set(struct writer *writer, const char *before, uint32_t set)
{
    uint32_t bound = listing_set_bound(writer->listing, set);
    if (bound > LARGEST_FREE_SET && map_get(&writer->shared_sets, set) == MAP_MISSING) {
        if (bound > writer->names_left) {
            put_string(writer, before, "anything");
            return;
        }
        writer->names_left -= bound;
    }
    string_vector names = listing_set(writer->listing, set);
    if (names.count <= LARGEST_INLINE_SET) {
        put_next(writer, before);
        put(writer, "[");
        VECTOR_EACH (name, &names)
            put_string(writer, "", *name);
        put(writer, "]");
        return;
    }
    uint32_t *position = map_at(&writer->shared_sets, set);
    if (*position == MAP_MISSING)
        *position = writer->shared_sets.entries.count - 1;
    put_number(writer, before, *position);
}

static void put_pointers(struct writer *writer, const char *opening, listed_pointer_vector pointers)
{
    put_next(writer, opening);
    VECTOR_EACH (pointer, &pointers) {
        put_string(writer, "{\"name\":", pointer->name);
        put_set(writer, "\"targets\":", pointer->set);
        put(writer, "}");
    }
    put(writer, "]");
}

static void open_at(const struct writer *writer, ir_place place)
{
    put_number(writer, "{\"line\":", writer->unit->positions.items[place].line);
    put_number(writer, "\"column\":", writer->unit->positions.items[place].column);
}

static void put_block(const struct writer *writer, const struct ir_function *function,
                      const struct ir_block *block)
{
    const struct ir_position *positions = writer->unit->positions.items;
    const char *file = positions[writer->unit->symbols.items[function->symbol].place].file;
    uint32_t first = UINT32_MAX, last = 0;
    for (uint32_t i = block->first; i < block->first + block->count; i++) {
        const struct ir_instruction *step = &function->instructions.items[i];
        const struct ir_position *position = &positions[step->place];
        if (!position->line || position->file != file || step->opcode == IR_PHI ||
            step->opcode == IR_UNDEFINED)
            continue;
        first = position->line < first ? position->line : first;
        last = position->line > last ? position->line : last;
    }
    put_next(writer, "{");
    if (last) {
        put_number(writer, "\"lines\":[", first);
        put_number(writer, "", last);
        put(writer, "]");
    }
    put_next(writer, "\"successors\":[");
    VECTOR_EACH (edge, &block->successors)
        put_number(writer, "", edge->block);
    put(writer, "]}");
}

static void put_call(struct writer *writer, const struct ir_function *function, uint32_t block,
                     uint32_t index)
{
    const struct ir_instruction *call = &function->instructions.items[index];
    struct call_targets targets = points_to_callees(writer->sources->points_to, function, index);
    bool is_direct = ir_callee(call) != IR_NONE;
    if (is_direct && writer->unit->symbols.items[ir_callee(call)].flags & IR_INTRINSIC)
        return;
    open_at(writer, call->place);
    put_number(writer, "\"block\":", block);
    if (!is_direct) {
        const char *pointer =
            ir_operand_name(&writer->arena, writer->unit, function, call->operands[0]);
        put_string(writer, "\"through\":", pointer ? pointer : "<pointer>");
    }
    put_set(writer, "\"callees\":", listing_callees(writer->listing, targets));
    put(writer, targets.is_complete ? "}" : ",\"or_unknown\":true}");
}

static void put_graph(struct writer *writer, const struct ir_function *function)
{
    put_next(writer, "\"blocks\":[");
    VECTOR_EACH (block, &function->blocks)
        put_block(writer, function, block);
    put(writer, "],\"calls\":[");
    for (uint32_t number = 0; number < function->blocks.count; number++) {
        const struct ir_block *block = &function->blocks.items[number];
        for (uint32_t i = block->first; i < block->first + block->count; i++)
            if (function->instructions.items[i].opcode == IR_CALL)
                put_call(writer, function, number, i);
    }
    put(writer, "]");
}

static void put_aliases(const struct writer *writer, const struct ir_function *function,
                        const struct alias_function_facts *facts)
{
    static const char *const efforts[] = {"complete", "without-callees", "abandoned"};
    put_string(writer, "\"must_alias_effort\":", efforts[facts->effort]);
    put_next(writer, "\"must_alias\":[");
    VECTOR_EACH (point, &facts->points) {
        const struct ir_instruction *step = &function->instructions.items[point->instruction];
        open_at(writer, step->place || step->opcode == IR_CALL ? step->place : function->end);
        put_next(writer, step->opcode == IR_CALL ? "\"at\":\"call\"" : "\"at\":\"exit\"");
        put_next(writer, "\"classes\":[");
        VECTOR_EACH (class, &point->classes)
            put_strings(writer, "[", *class);
        put(writer, "]}");
    }
    put(writer, "]");
}

/* Returns whether it runs unknown code. */
static bool put_effects(struct writer *writer, const struct ir_function *function)
{
    struct points_to_reach reach;
    for (int effect = POINTS_TO_READS; effect <= POINTS_TO_WRITES; effect++) {
        const char *key = effect == POINTS_TO_READS ? "\"reads\":" : "\"writes\":";
        uint32_t set = listing_effects(writer->listing, function, effect, &reach);
        if (reach.is_unbounded)
            put_string(writer, key, "anything");
        else
            put_set(writer, key, set);
    }
    return reach.runs_unknown_code;
}

static void put_any(const struct writer *writer, const char *opening, string_vector strings)
{
    if (strings.count)
        put_strings(writer, opening, strings);
}

static void put_summary(struct writer *writer, const struct ir_function *function)
{
    const struct engine *engine = writer->sources->engine;
    const struct summary *summary = engine ? engine_summary(engine, function->symbol) : NULL;
    if (!summary)
        return;
    struct summary_words words = summary_describe(&writer->arena, writer->unit, function, summary);
    put_next(writer, "\"summary\":{\"outcomes\":[");
    VECTOR_EACH (outcome, &words.outcomes) {
        put_next(writer, "{");
        put_any(writer, "\"when\":[", outcome->when);
        put_any(writer, "\"requires\":[", outcome->requires);
        put_any(writer, "\"frees\":[", outcome->frees);
        put_any(writer, "\"keeps\":[", outcome->keeps);
        put_any(writer, "\"writes\":[", outcome->writes);
        if (outcome->returns)
            put_string(writer, "\"returns\":", outcome->returns);
        put(writer, "}");
    }
    put(writer, "]");
    put_any(writer, "\"unknown_calls\":[", words.unknown_calls);
    put(writer, "}");
}

static void put_shape(struct writer *writer, const struct ir_function *function)
{
    const struct shape_results *shapes = writer->sources->shapes;
    if (!shapes || writer->next_shape == shapes->functions.count ||
        shapes->functions.items[writer->next_shape].function != function)
        return;
    const struct shape_result *result = &shapes->functions.items[writer->next_shape++];
    put_string(writer, "\"shape\":{\"verdict\":", shape_verdict_name(result->verdict));
    if (result->place)
        put_number(writer, "\"line\":", writer->unit->positions.items[result->place].line);
    if (result->reason)
        put_string(writer, "\"reason\":", result->reason);
    put(writer, "}");
}

static void put_function(struct writer *writer, uint32_t index)
{
    const struct facts_sources *sources = writer->sources;
    const struct ir_function *function = writer->unit->functions.items[index];
    const struct ir_symbol *symbol = &writer->unit->symbols.items[function->symbol];
    const struct ir_position *position = &writer->unit->positions.items[symbol->place];
    put_string(writer, "\n{\"name\":", symbol->name);
    put_string(writer, "\"file\":", position->file ? position->file : writer->unit->source);
    put_number(writer, "\"line\":", position->line);
    put_graph(writer, function);
    put_pointers(writer, "\"points_to\":[", listing_variables(writer->listing, function));
    if (sources->alias)
        put_aliases(writer, function, &sources->alias->functions[index]);
    put_next(writer, put_effects(writer, function) ? "\"runs_unknown_code\":true"
                                                   : "\"runs_unknown_code\":false");
    put_summary(writer, function);
    put_shape(writer, function);
    put(writer, "}");
    arena_free(&writer->arena);
}

void facts_write(struct text *json, const struct facts_sources *sources)
{
    static const char *const precisions[] = {"exact", "coarsened", "absorbed", "widened"};
    struct writer writer = {.out = json,
                            .sources = sources,
                            .unit = sources->unit,
                            .listing = listing_new(sources->points_to)};
    struct points_to_statistics statistics = points_to_statistics(sources->points_to);
    writer.names_left = LEAST_NAMES + (uint64_t)statistics.constraints * NAMES_FOR_EACH_CONSTRAINT;
    put(&writer, "{");
    put_string(&writer, "\"points_to_precision\":", precisions[statistics.precision]);
    put_next(&writer, "\"functions\":[");
    for (uint32_t i = 0; i < writer.unit->functions.count; i++)
        put_function(&writer, i);
    put(&writer, "]");
    put_pointers(&writer, "\n\"memory\":[", listing_memory(writer.listing));
    put_set(&writer, "\n\"escaped\":", listing_escaped(writer.listing));
    put_next(&writer, "\n\"unknown_code\":{");
    put_effects(&writer, NULL);
    put(&writer, "},\n\"sets\":[");
    VECTOR_EACH (entry, &writer.shared_sets.entries)
        put_strings(&writer, "\n[", listing_set(writer.listing, (uint32_t)entry->key));
    put(&writer, "]}");
    map_free(&writer.shared_sets);
    listing_free(writer.listing);
}
