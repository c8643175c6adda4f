#include "link/revisit.h"

#include "checks/checks.h"
#include "models/attributes.h"
#include "models/syntax.h"
#include "report/path.h"

#include <string.h>

static bool is_known(const struct ir_unit *unit, const struct finding *finding,
                     const struct known_finding *known)
{
    const struct ir_position *position = &unit->positions.items[finding->place];
    /* One allocation gets one warning, at whichever of the places that lose it. */
    return finding->check == known->check && strcmp(finding->function, known->function) == 0 &&
           strcmp(path_base(position->file), known->file) == 0 &&
           (position->line == known->line ||
            (finding->check == CHECK_LEAK && strcmp(finding->message, known->message) == 0));
}

static bool is_missing(const struct survey *survey, const struct known_finding *known)
{
    if (known->level > survey->options.level ||
        !(survey->options.enabled & CHECK_BIT(known->check)))
        return false;
    VECTOR_EACH (finding, &survey->findings)
        if (finding->level <= known->level && is_known(survey->program->unit, finding, known))
            return false;
    return true;
}

/* The program with no bodies but those of one part. Symbols and places keep their numbers. */
struct view {
    struct arena arena;
    struct ir_unit unit;
    const struct model **models;
};

static void hide_bodies(struct view *view, const struct program *program, uint32_t part)
{
    const struct ir_unit *whole = program->unit;
    const struct call_shape *shapes = call_shapes(whole, &view->arena);
    uint32_t count = whole->symbols.count;
    view->unit = *whole;
    view->unit.symbols.items =
        arena_copy(&view->arena, whole->symbols.items, count * sizeof(struct ir_symbol));
    view->unit.functions.items = NULL;
    view->unit.functions.count = view->unit.functions.capacity = 0;
    view->models = arena_copy(&view->arena, program->models, count * sizeof *view->models);
    for (uint32_t i = 0; i < count; i++) {
        struct ir_symbol *symbol = &view->unit.symbols.items[i];
        if (symbol->function && program->symbols.items[i].part == part) {
            VECTOR_PUSH(&view->arena, &view->unit.functions, symbol->function);
        } else if (symbol->function) {
            struct model declared = model_unknown(symbol->name);
            attributes_narrow(&declared, symbol, shapes[i]);
            symbol->function = NULL;
            if (!view->models[i])
                view->models[i] = arena_copy(&view->arena, &declared, sizeof declared);
        }
    }
}

static struct model *copy_model(struct view *view, uint32_t symbol)
{
    struct model *copy = arena_copy(&view->arena, view->models[symbol], sizeof *copy);
    view->models[symbol] = copy;
    return copy;
}

static bool is_hidden(const struct view *view, const struct program *program, uint32_t symbol)
{
    return view->models[symbol] != program->models[symbol];
}

/* An allocator that builds on unknown code says less than its `malloc (deallocator)` attribute. */
static void restore_families(struct view *view, const struct survey *survey)
{
    const struct program *program = survey->program;
    const struct call_shape *shapes = call_shapes(program->unit, &view->arena);
    const bool *vague = engine_find_vague(survey->engine, &view->arena);
    const char **families =
        attributes_families(program->unit, (struct model *const *)program->models, &view->arena);
    for (uint32_t i = 0; i < view->unit.symbols.count; i++) {
        if (!is_hidden(view, program, i) || !vague[i])
            continue;
        VECTOR_EACH (deallocator, &view->unit.symbols.items[i].deallocators) {
            uint32_t other = deallocator->symbol;
            attributes_make_allocator(copy_model(view, i), families[i]);
            if (is_hidden(view, program, other))
                attributes_make_deallocator(copy_model(view, other), families[i],
                                            deallocator->argument, shapes[other]);
        }
    }
}

/* What the other such attributes told the compile, the bodies tell the link. */
static void share_families(struct engine *engine, const struct view *view,
                           const struct survey *survey)
{
    const struct ir_symbol *symbols = view->unit.symbols.items;
    for (uint32_t i = 0; i < view->unit.symbols.count; i++)
        VECTOR_EACH (deallocator, &symbols[i].deallocators) {
            uint32_t pair[] = {i, deallocator->symbol};
            for (size_t k = 0; k < COUNT_OF(pair); k++)
                if (is_hidden(view, survey->program, pair[k]) && !view->models[pair[k]]->family)
                    engine_set_summary(engine, pair[k], engine_summary(survey->engine, pair[k]));
        }
}

typedef VECTOR_OF(const struct known_finding *) missing_vector;

static bool is_wanted(const missing_vector *missing, const struct ir_unit *unit, uint32_t symbol)
{
    const struct ir_symbol *entry = &unit->symbols.items[symbol];
    VECTOR_EACH (known, missing)
        if (entry->function && strcmp(entry->name, (*known)->function) == 0 &&
            strcmp(path_base(unit->positions.items[entry->place].file), (*known)->file) == 0)
            return true;
    return false;
}

static void revisit_part(struct survey *survey, uint32_t part, const missing_vector *missing)
{
    struct view view = {0};
    finding_vector found = {0};
    hide_bodies(&view, survey->program, part);
    restore_families(&view, survey);
    struct engine *engine = engine_new((struct engine_input){
        .unit = &view.unit,
        .models = view.models,
        .points_to = survey->points_to,
        .judge = checks_judge(survey->options.enabled),
        .const_is_not_kept = survey->options.level >= 2,
    });
    struct finding_collector collector =
        checks_collector(survey->program->unit, survey->options.enabled, survey->options.level,
                         &survey->arena, &found);
    collector.sink.verdicts = survey->options.lists_verdicts ? &survey->revisited_verdicts : NULL;
    share_families(engine, &view, survey);
    for (uint32_t i = 0; i < engine_components(engine)->count; i++)
        engine_search_component(engine, i, &collector.sink);
    VECTOR_EACH (function, &view.unit.functions)
        if (is_wanted(missing, &view.unit, (*function)->symbol))
            engine_settle_part(engine, survey->engine, *function, &collector.sink);
    VECTOR_EACH (finding, &found)
        VECTOR_EACH (known, missing)
            if (is_known(&view.unit, finding, *known))
                VECTOR_PUSH(&survey->arena, &survey->findings, *finding);
    engine_free(engine);
    arena_free(&view.arena);
}

void revisit_units(struct survey *survey)
{
    const struct program *program = survey->program;
    struct bitset parts = {0};
    missing_vector missing = {0};
    uint32_t part;
    VECTOR_EACH (known, &program->known_findings)
        if (is_missing(survey, known))
            VECTOR_PUSH(NULL, &missing, known);
    for (uint32_t i = 0; missing.count && i < program->unit->symbols.count; i++)
        if (is_wanted(&missing, program->unit, i))
            bitset_add(NULL, &parts, program->symbols.items[i].part);
    BITSET_EACH (part, &parts)
        revisit_part(survey, part, &missing);
    VECTOR_FREE(&parts);
    VECTOR_FREE(&missing);
}
