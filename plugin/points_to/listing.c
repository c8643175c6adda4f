#include "points_to/listing.h"

#include "points_to/solution.h"

#include <stdlib.h>
#include <string.h>

struct listed_set {
    struct bitset members;
    string_vector names;
};

struct listing {
    struct arena arena;
    const struct points_to *points_to;
    const char **location_names;
    VECTOR_OF(struct listed_set) sets;
    struct table set_index;
    struct map callee_sets; /* by the address of their symbols, which is only ever looked up */
};

struct listing *listing_new(const struct points_to *points_to)
{
    struct listing *listing = heap_resize(NULL, sizeof *listing);
    *listing = (struct listing){.points_to = points_to};
    listing->location_names =
        ARENA_ARRAY(&listing->arena, const char *, points_to->locations.count);
    return listing;
}

void listing_free(struct listing *listing)
{
    VECTOR_FREE(&listing->sets);
    table_free(&listing->set_index);
    map_free(&listing->callee_sets);
    arena_free(&listing->arena);
    free(listing);
}

static const char *location_name(struct listing *listing, uint32_t id)
{
    if (!listing->location_names[id])
        listing->location_names[id] = points_to_location_name(
            &listing->arena, listing->points_to, listing->points_to->locations.items[id].location);
    return listing->location_names[id];
}

struct numbered_location {
    struct points_to_location location;
    uint32_t id;
};

/* Leaves out a location where "anywhere" in its object is listed, which sorts soon after. */
static string_vector name_locations(struct listing *listing, const struct bitset *set)
{
    VECTOR_OF(struct numbered_location) sorted = {0};
    string_vector names = {0};
    uint32_t id;
    BITSET_EACH (id, set)
        VECTOR_PUSH(NULL, &sorted, {listing->points_to->locations.items[id].location, id});
    if (sorted.count > 1)
        qsort(sorted.items, sorted.count, sizeof *sorted.items, solution_compare_locations);
    VECTOR_RESERVE(&listing->arena, &names, sorted.count);
    uint32_t object = IR_NONE, object_start = 0;
    bool is_covered = false;
    VECTOR_EACH (entry, &sorted) {
        if (entry->location.object != object) {
            object = entry->location.object;
            object_start = names.count;
            is_covered = false;
        }
        if (entry->location.stride == 1)
            names.count = object_start;
        if (!is_covered)
            VECTOR_PUSH(&listing->arena, &names, location_name(listing, entry->id));
        is_covered |= entry->location.stride == 1;
    }
    VECTOR_FREE(&sorted);
    return names;
}

string_vector listing_set(struct listing *listing, uint32_t number)
{
    struct listed_set *set = &listing->sets.items[number];
    if (!set->names.count && set->members.count)
        set->names = name_locations(listing, &set->members);
    return set->names;
}

uint32_t listing_set_bound(const struct listing *listing, uint32_t number)
{
    const struct listed_set *set = &listing->sets.items[number];
    return set->names.count ? set->names.count : bitset_size(&set->members);
}

static uint32_t add_set(struct listing *listing, const struct bitset *members)
{
    struct table_probe probe = table_probe(&listing->set_index, solution_hash_set(members));
    for (uint32_t id; table_next(&listing->set_index, &probe, &id);)
        if (bitset_equal(&listing->sets.items[id].members, members))
            return id;
    struct listed_set set = {0};
    bitset_assign(&listing->arena, &set.members, members);
    table_insert(&listing->set_index, probe.hash, listing->sets.count);
    VECTOR_PUSH(NULL, &listing->sets, set);
    return listing->sets.count - 1;
}

static uint32_t add_names(struct listing *listing, string_vector names)
{
    VECTOR_PUSH(NULL, &listing->sets, {.names = names});
    return listing->sets.count - 1;
}

listed_pointer_vector listing_variables(struct listing *listing, const struct ir_function *function)
{
    const struct points_to *points_to = listing->points_to;
    uint32_t first = solution_body(points_to, function)->first_value;
    struct arena scratch = {0};
    struct interner names = {0};
    VECTOR_OF(struct bitset) unions = {0};
    listed_pointer_vector variables = {0};
    for (uint32_t i = 0; i < function->values.count; i++) {
        const struct ir_value *value = &function->values.items[i];
        uint32_t node = points_to->constraints.value_nodes.items[first + i];
        if (!value->name || value->type.kind != IR_POINTER)
            continue;
        uint32_t variable = intern_id(&names, value->name, strlen(value->name));
        if (variable == unions.count) {
            VECTOR_PUSH(&scratch, &unions, {0});
            VECTOR_PUSH(&listing->arena, &variables, {value->name, 0});
        }
        if (node != IR_NONE && variable < unions.count)
            bitset_unite(&scratch, &unions.items[variable], solution_targets(points_to, node));
    }
    for (uint32_t i = 0; i < variables.count; i++)
        variables.items[i].set = add_set(listing, &unions.items[i]);
    interner_free(&names);
    arena_free(&scratch);
    return variables;
}

listed_pointer_vector listing_memory(struct listing *listing)
{
    const struct points_to *points_to = listing->points_to;
    listed_pointer_vector words = {0};
    VECTOR_EACH (object, &points_to->objects)
        VECTOR_EACH (id, &object->locations) {
            uint32_t node = points_to->locations.items[*id].in;
            if (node == IR_NONE)
                continue;
            const struct bitset *held = solution_targets(points_to, node);
            bool is_implied = object->has_escaped && held->count == 1 && held->items[0].bits == 1 &&
                              solution_has_unknown(held);
            if (held->count && !is_implied)
                VECTOR_PUSH(&listing->arena, &words,
                            {location_name(listing, *id), add_set(listing, held)});
        }
    return words;
}

uint32_t listing_effects(struct listing *listing, const struct ir_function *function,
                         enum points_to_effect effect, struct points_to_reach *reach)
{
    const struct effects *effects = solution_effects(listing->points_to, function);
    *reach =
        (struct points_to_reach){effects->runs_unknown_code, effects->sets[effect].is_unbounded};
    return add_set(listing, &effects->sets[effect].words);
}

uint32_t listing_callees(struct listing *listing, struct call_targets targets)
{
    uint32_t *set = map_at(&listing->callee_sets, (uintptr_t)targets.symbols);
    if (*set != MAP_MISSING)
        return *set;
    string_vector names = {0};
    for (uint32_t i = 0; i < targets.count; i++)
        VECTOR_PUSH(&listing->arena, &names,
                    listing->points_to->unit->symbols.items[targets.symbols[i]].name);
    return *set = add_names(listing, names);
}

uint32_t listing_escaped(struct listing *listing)
{
    const struct points_to *points_to = listing->points_to;
    string_vector names = {0};
    for (uint32_t i = POINTS_TO_UNKNOWN_OBJECT + 1; i < points_to->objects.count; i++) {
        const struct points_to_object *object = points_to_object(points_to, i);
        const struct ir_symbol *symbol = object->kind == POINTS_TO_SYMBOL
                                             ? &points_to->unit->symbols.items[object->index]
                                             : NULL;
        if (points_to_escapes(points_to, i) &&
            (!symbol || (symbol->linkage == IR_STATIC && symbol->kind != IR_STRING)))
            VECTOR_PUSH(&listing->arena, &names,
                        points_to_object_name(&listing->arena, points_to, i));
    }
    return add_names(listing, names);
}
