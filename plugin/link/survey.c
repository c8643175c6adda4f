#include "link/survey.h"

#include "checks/checks.h"
#include "link/digest.h"
#include "link/parallel.h"
#include "link/revisit.h"

#include <stdlib.h>

struct surveyor {
    struct survey *survey;
    const struct ir_unit *unit;
    const struct flow_graph *graph;
    const struct flow_components *components;
    bool *is_wanted; /* by component */
    struct digests digests;
    const struct summary **summaries; /* by symbol, also those not yet given to the engine */
    uint64_t *outputs;                /* by symbol: a digest of what its users read */
    uint64_t *bodies;                 /* by symbol: a digest of its body */
    /* To read earlier results back. */
    struct interner keys;
    struct table places;
};

struct members {
    const uint32_t *items;
    uint32_t count;
};

static struct members members_of(const struct flow_components *components, uint32_t component)
{
    uint32_t first = components->starts[component];
    return (struct members){components->members + first, components->starts[component + 1] - first};
}

static uint32_t symbol_by_key(void *context, const char *key)
{
    const struct surveyor *surveyor = context;
    return intern_find(&surveyor->keys, key, strlen(key));
}

static ir_place place_by_digest(const struct surveyor *surveyor, uint64_t digest)
{
    struct table_probe probe = table_probe(&surveyor->places, digest);
    for (ir_place place; table_next(&surveyor->places, &probe, &place);)
        if (surveyor->digests.places[place] == digest)
            return place;
    return 0;
}

static ir_place place_by_position(void *context, struct ir_position position)
{
    return place_by_digest(context, digest_position(position));
}

static void index_names(struct surveyor *surveyor)
{
    VECTOR_EACH (symbol, &surveyor->unit->symbols)
        intern_string(&surveyor->keys, symbol_link_name(symbol));
    for (ir_place place = 1; place < surveyor->unit->positions.count; place++)
        if (!place_by_digest(surveyor, surveyor->digests.places[place]))
            table_insert(&surveyor->places, surveyor->digests.places[place], place);
}

/* The members' own summaries must be at hand, as they name the globals that matter. */
static uint64_t digest_inputs(const struct surveyor *surveyor, uint32_t component)
{
    const struct survey_options *options = &surveyor->survey->options;
    uint64_t hash = hash_mix(hash_mix(options->salt, options->enabled), options->level);
    struct members members = members_of(surveyor->components, component);
    VECTOR_EACH (member, &members) {
        const struct ir_function *body = surveyor->unit->symbols.items[*member].function;
        const index_vector *uses = &surveyor->graph->nodes[*member].successors;
        uint64_t read = 0;
        VECTOR_EACH (used, uses)
            read += surveyor->outputs[*used];
        hash = hash_mix(hash_mix(hash, digest_address(&surveyor->digests, *member)), read);
        if (body)
            hash = hash_mix(hash_mix(hash, surveyor->bodies[*member]),
                            digest_clobbers(&surveyor->digests, body, uses, surveyor->summaries));
    }
    return hash;
}

/* A function whose summary comes out as before leaves its callers alone, unless they may look
 * beyond it: into its body, to bind a callback, or at a function that it hands them. */
static uint64_t digest_output(const struct surveyor *surveyor, uint32_t symbol, uint64_t inputs)
{
    const struct ir_symbol *symbols = surveyor->unit->symbols.items;
    const struct summary *summary = surveyor->summaries[symbol];
    struct word text = surveyor->survey->texts[symbol];
    uint64_t hash = surveyor->digests.symbols[symbol];
    if (!summary)
        return symbols[symbol].kind == IR_FUNCTION ? hash : hash_mix(hash, inputs);
    bool leads_further = summary->callbacks.count;
    VECTOR_EACH (term, &summary->terms)
        if (term->kind == TERM_SYMBOL) {
            hash = hash_mix(hash, digest_address(&surveyor->digests, term->number));
            leads_further |= surveyor->graph->nodes[term->number].successors.count ||
                             symbols[term->number].function;
        }
    return hash_mix(hash_mix(hash, hash_bytes(text.bytes, text.length)),
                    leads_further ? inputs : 0);
}

/* Of all that the component's witnesses have read, beyond its inputs: the bodies that they entered,
 * the summaries of what those call, and who calls a private member. */
static uint64_t digest_evidence(const struct surveyor *surveyor, uint32_t component)
{
    const struct flow_node *nodes = surveyor->graph->nodes;
    uint64_t sum = 0;
    VECTOR_EACH (key, &surveyor->survey->components[component].consulted) {
        uint32_t symbol = intern_find(&surveyor->keys, *key, strlen(*key));
        if (symbol == MAP_MISSING)
            return 0;
        sum += hash_mix(surveyor->bodies[symbol], surveyor->outputs[symbol]);
        VECTOR_EACH (used, &nodes[symbol].successors)
            sum += hash_mix(surveyor->digests.symbols[symbol], surveyor->outputs[*used]);
        if (surveyor->components->of_node[symbol] != component ||
            surveyor->unit->symbols.items[symbol].linkage != IR_STATIC)
            continue;
        sum += hash_mix(surveyor->bodies[symbol],
                        engine_symbol_facts(surveyor->survey->engine, symbol));
        VECTOR_EACH (user, &nodes[symbol].predecessors)
            sum += hash_mix(surveyor->bodies[*user], surveyor->bodies[symbol]);
    }
    return sum;
}

static bool recall_function(struct surveyor *surveyor, uint32_t symbol, struct arena *arena,
                            struct entry_symbol *entry)
{
    struct summary_names names = {surveyor, symbol_by_key, place_by_position};
    struct text error = {0};
    struct entry_reader reader = {surveyor->survey->options.earlier, arena, &error};
    const char *key = symbol_link_name(&surveyor->unit->symbols.items[symbol]);
    bool is_found = entry_read_symbol(reader, key, &names, entry);
    if (is_found && entry->summary.length)
        surveyor->summaries[symbol] =
            summary_parse(arena, key, entry->summary.bytes, entry->summary.length, &names, &error);
    surveyor->survey->texts[symbol] = entry->summary;
    is_found = is_found && !error.length;
    text_free(&error);
    return is_found;
}

/* Whatever is missing or damaged in the earlier file is simply worked out again. */
static bool recall(struct surveyor *surveyor, uint32_t component)
{
    struct survey_component *result = &surveyor->survey->components[component];
    struct members members = members_of(surveyor->components, component);
    bool is_whole = true, is_first = true;
    VECTOR_EACH (member, &members) {
        struct entry_symbol entry;
        if (!is_whole || !surveyor->unit->symbols.items[*member].function)
            continue;
        is_whole = recall_function(surveyor, *member, &result->arena, &entry);
        if (is_first) {
            result->findings = entry.findings;
            result->inputs = entry.inputs;
            result->consulted = entry.consulted;
            result->evidence = entry.evidence;
        }
        is_first = false;
    }
    if (!is_whole || result->inputs != digest_inputs(surveyor, component)) {
        arena_free(&result->arena);
        *result = (struct survey_component){0};
        return false;
    }
    VECTOR_EACH (member, &members)
        engine_set_summary(surveyor->survey->engine, *member, surveyor->summaries[*member]);
    return true;
}

static void keep_summary(struct surveyor *surveyor, uint32_t symbol, struct arena *arena)
{
    struct text text = {0};
    surveyor->summaries[symbol] = engine_summary(surveyor->survey->engine, symbol);
    if (surveyor->summaries[symbol])
        summary_print(&text, surveyor->unit, surveyor->summaries[symbol]);
    surveyor->survey->texts[symbol] =
        (struct word){arena_copy(arena, text.bytes, text.length), text.length};
    text_free(&text);
}

static void search(struct surveyor *surveyor, uint32_t component)
{
    struct survey *survey = surveyor->survey;
    struct survey_component *result = &survey->components[component];
    struct fault_sink sink = {.budget_hits = &result->budget_hits};
    engine_search_component(survey->engine, component, &sink);
    result->steps = sink.steps;
    if (!survey->options.keeps_text)
        return;
    struct members members = members_of(surveyor->components, component);
    VECTOR_EACH (member, &members)
        keep_summary(surveyor, *member, &result->arena);
    result->inputs = digest_inputs(surveyor, component);
}

static uint32_t count_bodies(const struct surveyor *surveyor, uint32_t component)
{
    struct members members = members_of(surveyor->components, component);
    uint32_t count = 0;
    VECTOR_EACH (member, &members)
        count += surveyor->unit->symbols.items[*member].function != NULL;
    return count;
}

static void summarise_component(void *context, uint32_t component)
{
    struct surveyor *surveyor = context;
    const struct survey_options *options = &surveyor->survey->options;
    struct survey_component *result = &surveyor->survey->components[component];
    struct members members = members_of(surveyor->components, component);
    uint32_t bodies = count_bodies(surveyor, component);
    if (!surveyor->is_wanted[component])
        return;
    for (uint32_t i = 0; options->keeps_text && i < members.count; i++) {
        const struct ir_function *body = surveyor->unit->symbols.items[members.items[i]].function;
        surveyor->bodies[members.items[i]] = body ? digest_body(&surveyor->digests, body) : 0;
    }
    result->is_reused = bodies && options->earlier && recall(surveyor, component);
    if (!result->is_reused)
        search(surveyor, component);
    for (uint32_t i = 0; options->keeps_text && i < members.count; i++)
        surveyor->outputs[members.items[i]] =
            digest_output(surveyor, members.items[i], result->inputs);
    while (options->progress && bodies--)
        options->progress(options->context);
}

/* The summaries still hold, but the witnesses may not. Candidates are not stored, so it takes a
 * search to get them again. */
static void review_component(void *context, uint32_t component)
{
    struct surveyor *surveyor = context;
    struct survey_component *result = &surveyor->survey->components[component];
    if (!result->is_reused || result->evidence == digest_evidence(surveyor, component))
        return;
    result->is_reused = false;
    result->findings.count = result->consulted.count = 0;
    search(surveyor, component);
}

static int compare_keys(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void settle_component(void *context, uint32_t component)
{
    struct surveyor *surveyor = context;
    struct survey *survey = surveyor->survey;
    struct survey_component *result = &survey->components[component];
    struct finding_collector collector =
        checks_collector(surveyor->unit, survey->options.enabled, survey->options.level,
                         &result->arena, &result->findings);
    struct bitset consulted = {0};
    uint32_t symbol;
    if (result->is_reused)
        return;
    collector.sink.verdicts = survey->options.lists_verdicts ? &result->verdicts : NULL;
    engine_settle_component(survey->engine, component, &collector.sink,
                            survey->options.keeps_text ? &consulted : NULL);
    result->witness_steps = collector.sink.witness_steps;
    BITSET_EACH (symbol, &consulted)
        VECTOR_PUSH(&result->arena, &result->consulted,
                    symbol_link_name(&surveyor->unit->symbols.items[symbol]));
    if (consulted.count)
        qsort(result->consulted.items, result->consulted.count, sizeof *result->consulted.items,
              compare_keys);
    result->evidence = digest_evidence(surveyor, component);
    VECTOR_FREE(&consulted);
}

/* Also works out which components are wanted, since each comes after those that it waits for. */
static index_vector *find_order(struct surveyor *surveyor, struct arena *arena)
{
    const struct flow_components *components = surveyor->components;
    const index_vector *roots = surveyor->survey->options.roots;
    index_vector *waits_for = ARENA_ARRAY(arena, index_vector, components->count);
    surveyor->is_wanted = ARENA_ARRAY(arena, bool, components->count);
    for (uint32_t i = 0; roots && i < roots->count; i++)
        surveyor->is_wanted[components->of_node[roots->items[i]]] = true;
    for (uint32_t component = components->count; component-- > 0;) {
        struct members members = members_of(components, component);
        surveyor->is_wanted[component] |= !roots;
        VECTOR_EACH (member, &members)
            VECTOR_EACH (used, &surveyor->graph->nodes[*member].successors) {
                uint32_t earlier = components->of_node[*used];
                surveyor->is_wanted[earlier] |= surveyor->is_wanted[component];
                if (earlier != component)
                    VECTOR_PUSH(arena, &waits_for[component], earlier);
            }
    }
    return waits_for;
}

static void gather_results(struct surveyor *surveyor)
{
    struct survey *survey = surveyor->survey;
    for (uint32_t component = 0; component < surveyor->components->count; component++) {
        const struct survey_component *result = &survey->components[component];
        if (surveyor->is_wanted[component])
            *(result->is_reused ? &survey->reused : &survey->analysed) +=
                count_bodies(surveyor, component);
        VECTOR_EACH (finding, &result->findings)
            if (!surveyor->unit->positions.items[finding->place].in_system_header)
                VECTOR_PUSH(&survey->arena, &survey->findings, *finding);
    }
    if (!survey->options.roots)
        revisit_units(survey);
    findings_sort(&survey->findings, surveyor->unit);
}

void survey_run(struct survey *survey, const struct program *program, struct survey_options options)
{
    const struct ir_unit *unit = program->unit;
    struct arena scratch = {0};
    *survey = (struct survey){.program = program, .options = options};
    if (engine_wants_points_to(unit))
        survey->points_to = points_to_solve(unit, program->models, (struct points_to_options){0});
    survey->engine = engine_new((struct engine_input){
        .unit = unit,
        .models = program->models,
        .points_to = survey->points_to,
        .judge = checks_judge(options.enabled),
        .const_is_not_kept = options.level >= 2,
    });
    struct surveyor surveyor = {
        .survey = survey,
        .unit = unit,
        .graph = engine_dependencies(survey->engine),
        .components = engine_components(survey->engine),
        .summaries = ARENA_ARRAY(&scratch, const struct summary *, unit->symbols.count),
        .bodies = ARENA_ARRAY(&scratch, uint64_t, unit->symbols.count),
        .outputs = ARENA_ARRAY(&scratch, uint64_t, unit->symbols.count),
    };
    uint32_t count = surveyor.components->count;
    survey->components = ARENA_ARRAY(&survey->arena, struct survey_component, count);
    survey->texts = ARENA_ARRAY(&survey->arena, struct word, unit->symbols.count);
    if (options.keeps_text || options.earlier)
        surveyor.digests = digests_new(&scratch, program, survey->points_to, survey->engine);
    if (options.keeps_text)
        index_names(&surveyor);
    const index_vector *order = find_order(&surveyor, &scratch);
    jobs_run(&(struct jobs){count, order, summarise_component, &surveyor}, options.threads);
    if (options.earlier)
        jobs_run(&(struct jobs){count, order, review_component, &surveyor}, options.threads);
    if (!options.roots)
        jobs_run(&(struct jobs){count, NULL, settle_component, &surveyor}, options.threads);
    gather_results(&surveyor);
    interner_free(&surveyor.keys);
    table_free(&surveyor.places);
    arena_free(&scratch);
}

void survey_free(struct survey *survey)
{
    for (uint32_t i = 0; i < engine_components(survey->engine)->count; i++) {
        arena_free(&survey->components[i].arena);
        text_free(&survey->components[i].budget_hits);
        text_free(&survey->components[i].verdicts);
    }
    text_free(&survey->revisited_verdicts);
    engine_free(survey->engine);
    points_to_free(survey->points_to);
    arena_free(&survey->arena);
}
