/* The dumps of points-to, the call graph and mod/ref. doc/points-to.md explains them. */
#include "driver/analysis.h"

#include "ir/names.h"
#include "points_to/listing.h"
#include "points_to/must.h"

#include <inttypes.h>

struct dump {
    struct analysis *analysis;
    const struct ir_unit *unit;
    const struct points_to *points_to;
    struct listing *listing;
    struct text *out;
};

static void print_set(const struct dump *dump, uint32_t set)
{
    string_vector names = listing_set(dump->listing, set);
    text_add(dump->out, "{");
    VECTOR_EACH (name, &names)
        text_format(dump->out, "%s%s", name == names.items ? "" : ", ", *name);
    text_add(dump->out, "}");
}

static void print_pointers(const struct dump *dump, listed_pointer_vector pointers)
{
    VECTOR_EACH (pointer, &pointers) {
        text_format(dump->out, "  %s -> ", pointer->name);
        print_set(dump, pointer->set);
        text_add(dump->out, "\n");
    }
}

static uint32_t line_of(const struct dump *dump, const struct ir_function *function,
                        uint32_t instruction)
{
    return dump->unit->positions.items[function->instructions.items[instruction].place].line;
}

static void print_address(const struct dump *dump, struct arena *arena,
                          const struct ir_function *function, struct ir_operand address)
{
    if (address.kind == IR_NULL) {
        text_add(dump->out, "NULL");
    } else if (address.kind == IR_VALUE) {
        uint32_t call = function->values.items[address.index].definition;
        text_format(dump->out, "the latest %s@%s:%u",
                    dump->unit->symbols.items[ir_callee(&function->instructions.items[call])].name,
                    ir_function_name(dump->unit, function), line_of(dump, function, call));
    } else {
        uint32_t object = points_to_object_of(dump->points_to, function, address);
        text_add(dump->out, points_to_object_name(arena, dump->points_to, object));
    }
    if (address.number)
        text_format(dump->out, "%+" PRId64, address.number);
}

static void print_certainties(const struct dump *dump, const struct ir_function *function)
{
    struct arena arena = {0};
    const struct ir_operand *addresses =
        must_points_to(&arena, dump->points_to, dump->analysis->models, function);
    for (uint32_t i = function->parameter_count; i < function->values.count; i++) {
        const struct ir_value *value = &function->values.items[i];
        if (!value->name || addresses[i].kind == IR_UNKNOWN ||
            !line_of(dump, function, value->definition))
            continue;
        text_format(dump->out, "  line %u: %s must point to ",
                    line_of(dump, function, value->definition), value->name);
        print_address(dump, &arena, function, addresses[i]);
        text_add(dump->out, "\n");
    }
    arena_free(&arena);
}

static void dump_points_to(const struct dump *dump)
{
    VECTOR_EACH (function, &dump->unit->functions) {
        text_format(dump->out, "points-to in %s:\n", ir_function_name(dump->unit, *function));
        print_pointers(dump, listing_variables(dump->listing, *function));
        print_certainties(dump, *function);
    }
    text_add(dump->out, "points-to in memory:\n");
    print_pointers(dump, listing_memory(dump->listing));
    text_add(dump->out, "escaped: ");
    print_set(dump, listing_escaped(dump->listing));
    text_add(dump->out, "\n");
}

static void dump_calls(const struct dump *dump, const struct ir_function *function)
{
    text_format(dump->out, "calls in %s:\n", ir_function_name(dump->unit, function));
    for (uint32_t i = 0; i < function->instructions.count; i++) {
        const struct ir_instruction *call = &function->instructions.items[i];
        if (call->opcode != IR_CALL)
            continue;
        struct call_targets targets = points_to_callees(dump->points_to, function, i);
        text_format(dump->out, "  line %u: ", line_of(dump, function, i));
        if (ir_callee(call) == IR_NONE) {
            const char *pointer =
                ir_operand_name(&dump->analysis->arena, dump->unit, function, call->operands[0]);
            text_format(dump->out, "%s -> ", pointer ? pointer : "<pointer>");
            print_set(dump, listing_callees(dump->listing, targets));
        } else {
            text_add(dump->out, dump->unit->symbols.items[targets.symbols[0]].name);
        }
        text_add(dump->out, targets.is_complete ? "\n" : " or unknown code\n");
    }
}

static void dump_effects(const struct dump *dump, const struct ir_function *function)
{
    struct points_to_reach reach;
    text_format(dump->out, "mod-ref of %s:\n",
                function ? ir_function_name(dump->unit, function) : "unknown code");
    for (int effect = POINTS_TO_READS; effect <= POINTS_TO_WRITES; effect++) {
        uint32_t set = listing_effects(dump->listing, function, effect, &reach);
        text_add(dump->out, effect == POINTS_TO_READS ? "  reads " : "  writes ");
        if (reach.is_unbounded)
            text_add(dump->out, "anything");
        else
            print_set(dump, set);
        text_add(dump->out, "\n");
    }
    if (reach.runs_unknown_code)
        text_add(dump->out, "  runs unknown code\n");
}

void stage_points_to(struct analysis *analysis)
{
    bool wants_sets = options_dumps(analysis->options, "points-to");
    bool wants_calls = options_dumps(analysis->options, "call-graph");
    bool wants_effects = options_dumps(analysis->options, "mod-ref");
    if (!wants_sets && !wants_calls && !wants_effects)
        return;
    const struct points_to *points_to = analysis_points_to(analysis);
    struct dump dump = {analysis, analysis->unit, points_to, listing_new(points_to),
                        &analysis->output};
    if (wants_sets)
        dump_points_to(&dump);
    if (wants_calls)
        VECTOR_EACH (function, &dump.unit->functions)
            dump_calls(&dump, *function);
    if (wants_effects) {
        VECTOR_EACH (function, &dump.unit->functions)
            dump_effects(&dump, *function);
        dump_effects(&dump, NULL);
    }
    listing_free(dump.listing);
}

void stage_points_to_statistics(struct analysis *analysis)
{
    if (!analysis->options->stats || !analysis->points_to)
        return;
    struct points_to_statistics cost = points_to_statistics(analysis->points_to);
    struct text *out = &analysis->output;
    text_format(out,
                "phial: points-to: %u constraints, %u nodes (%u merged), %u locations, "
                "%" PRIu64 " steps of %" PRIu64 "\n",
                cost.constraints, cost.nodes, cost.collapsed_nodes, cost.locations, cost.steps,
                cost.step_budget);
    if (cost.contexts)
        text_format(out, "phial: points-to: %u contexts\n", cost.contexts);
    if (cost.crowded_objects)
        text_format(out, "phial: points-to: budget hit: offsets are merged in %u objects\n",
                    cost.crowded_objects);
    if (cost.precision >= POINTS_TO_ABSORBED)
        text_format(out, "phial: points-to: budget hit: <unknown> stands for escaped objects%s\n",
                    cost.contexts ? ", and later calls have no context" : "");
    if (cost.widened_sets)
        text_format(out, "phial: points-to: budget hit: %u large sets were made to escape\n",
                    cost.widened_sets);
    if (cost.unbounded_functions)
        text_format(out, "phial: points-to: budget hit: %u functions may affect anything\n",
                    cost.unbounded_functions);
}
