/* Solves a unit, and answers about its objects and pointers. */
#include "points_to/solution.h"

#include "ir/names.h"

#include <stdlib.h>

struct points_to *points_to_solve(const struct ir_unit *unit, const struct model *const *models,
                                  struct points_to_options options)
{
    struct points_to *points_to = heap_resize(NULL, sizeof *points_to);
    *points_to = (struct points_to){.unit = unit, .options = options};
    constraints_generate(&points_to->constraints, unit, models);
    if (options.is_coarse)
        constraints_coarsen(&points_to->constraints, unit);
    solver_run(points_to);
    effects_compute(points_to);
    return points_to;
}

void points_to_free(struct points_to *points_to)
{
    if (!points_to)
        return;
    constraints_free(&points_to->constraints);
    VECTOR_FREE(&points_to->nodes);
    VECTOR_FREE(&points_to->objects);
    VECTOR_FREE(&points_to->locations);
    VECTOR_FREE(&points_to->escaped_locations);
    VECTOR_FREE(&points_to->queue);
    VECTOR_FREE(&points_to->fresh);
    VECTOR_FREE(&points_to->delta);
    VECTOR_FREE(&points_to->instances);
    VECTOR_FREE(&points_to->sites);
    VECTOR_FREE(&points_to->callee_sets);
    table_free(&points_to->location_index);
    table_free(&points_to->instance_index);
    map_free(&points_to->heap_copies);
    arena_free(&points_to->arena);
    free(points_to);
}

struct points_to_statistics points_to_statistics(const struct points_to *points_to)
{
    return points_to->statistics;
}

const struct constraints *points_to_constraints(const struct points_to *points_to)
{
    return &points_to->constraints;
}

uint32_t points_to_object_count(const struct points_to *points_to)
{
    return points_to->objects.count;
}

const struct points_to_object *points_to_object(const struct points_to *points_to, uint32_t object)
{
    return &points_to->objects.items[object].object;
}

uint32_t points_to_object_of(const struct points_to *points_to, const struct ir_function *function,
                             struct ir_operand address)
{
    return address.kind == IR_LOCAL
               ? solution_body(points_to, function)->first_local + address.index
               : points_to->constraints.symbol_objects.items[address.index];
}

bool points_to_escapes(const struct points_to *points_to, uint32_t object)
{
    return points_to->objects.items[object].has_escaped;
}

static const char *heap_name(struct arena *arena, const struct ir_unit *unit,
                             const struct points_to_object *object)
{
    const char *name;
    if (object->function) {
        const struct ir_instruction *call = &object->function->instructions.items[object->index];
        name = string_format(arena, "%s@%s:%u", unit->symbols.items[ir_callee(call)].name,
                             ir_function_name(unit, object->function),
                             unit->positions.items[call->place].line);
    } else {
        name = string_format(arena, "%s@<pointer>", unit->symbols.items[object->index].name);
    }
    if (!object->context)
        return name;
    return string_format(arena, "%s<%u", name, unit->positions.items[object->context].line);
}

const char *points_to_object_name(struct arena *arena, const struct points_to *points_to,
                                  uint32_t object)
{
    const struct ir_unit *unit = points_to->unit;
    const struct points_to_object *named = points_to_object(points_to, object);
    const char *name;
    switch (named->kind) {
    case POINTS_TO_SYMBOL:
        name = unit->symbols.items[named->index].name;
        if (unit->symbols.items[named->index].kind == IR_STRING)
            name =
                ir_operand_name(arena, unit, NULL, (struct ir_operand){IR_SYMBOL, named->index, 0});
        return name ? name : "<temporary>";
    case POINTS_TO_LOCAL:
        name = named->function->locals.items[named->index].name;
        return string_format(arena, "%s::%s", ir_function_name(unit, named->function),
                             name ? name : "<temporary>");
    case POINTS_TO_HEAP:
        return heap_name(arena, unit, named);
    default:
        return "<unknown>";
    }
}

const char *points_to_location_name(struct arena *arena, const struct points_to *points_to,
                                    struct points_to_location location)
{
    const char *name = points_to_object_name(arena, points_to, location.object);
    if (points_to_object(points_to, location.object)->is_collapsed)
        return name;
    if (location.stride == 1)
        return string_format(arena, "%s+?", name);
    if (location.stride)
        return string_format(arena, "%s+%u/%u", name, location.offset, location.stride);
    return location.offset ? string_format(arena, "%s+%u", name, location.offset) : name;
}

int solution_compare_locations(const void *left, const void *right)
{
    const struct points_to_location *a = left, *b = right;
    if (a->object != b->object)
        return a->object < b->object ? -1 : 1;
    if (a->stride != b->stride)
        return a->stride < b->stride ? -1 : 1;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

void solution_sort(points_to_location_vector *locations)
{
    if (locations->count > 1)
        qsort(locations->items, locations->count, sizeof *locations->items,
              solution_compare_locations);
}

static void list_set(const struct points_to *points_to, const struct bitset *set,
                     points_to_location_vector *targets)
{
    uint32_t target;
    BITSET_EACH (target, set)
        VECTOR_PUSH(NULL, targets, points_to->locations.items[target].location);
}

void points_to_node_targets(const struct points_to *points_to, uint32_t node,
                            points_to_location_vector *targets)
{
    targets->count = 0;
    if (node != IR_NONE)
        list_set(points_to, solution_targets(points_to, node), targets);
    solution_sort(targets);
}

struct region region_of_access(const struct points_to *points_to, struct points_to_access access)
{
    static const struct bitset nothing;
    struct ir_operand address = access.address;
    struct region region = {&nothing, {0, 0, 0}, access.offset, access.size};
    if (address.kind == IR_VALUE) {
        uint32_t first = solution_body(points_to, access.function)->first_value;
        uint32_t node = points_to->constraints.value_nodes.items[first + address.index];
        if (node != IR_NONE)
            region.set = solution_targets(points_to, node);
    } else if (address.kind == IR_LOCAL || address.kind == IR_SYMBOL) {
        region.set = NULL;
        region.only.object = points_to_object_of(points_to, access.function, address);
        region.only = location_moved(points_to_object(points_to, region.only.object), region.only,
                                     address.number, 0);
    } else if (address.kind == IR_UNKNOWN || (address.kind == IR_NUMBER && address.number)) {
        region.set = solution_targets(points_to, CONSTRAINT_UNKNOWN);
    }
    return region;
}

bool region_is_empty(const struct region *region)
{
    return region->set && !region->set->count;
}

static struct points_to_location moved_by(const struct points_to *points_to,
                                          struct points_to_location location, int64_t offset)
{
    if (!offset)
        return location;
    return location_moved(points_to_object(points_to, location.object), location, offset, 0);
}

bool region_next(const struct points_to *points_to, const struct region *region,
                 struct bitset_cursor *cursor, struct points_to_location *location)
{
    uint32_t member = 0;
    if (region->set ? !bitset_next(region->set, cursor, &member) : cursor->word++ != 0)
        return false;
    *location = moved_by(points_to,
                         region->set ? points_to->locations.items[member].location : region->only,
                         region->offset);
    return true;
}

static bool is_literal(const struct points_to *points_to, uint32_t index)
{
    const struct points_to_object *object = points_to_object(points_to, index);
    return object->is_collapsed && object->kind == POINTS_TO_SYMBOL &&
           points_to->unit->symbols.items[object->index].kind == IR_STRING;
}

static bool may_overlap(const struct points_to *points_to, struct points_to_location a,
                        int64_t a_size, struct points_to_location b, int64_t b_size)
{
    if (a.object == b.object)
        return a_size <= 0 || b_size <= 0 || location_overlap(a, a_size, b, b_size);
    if (a.object == POINTS_TO_UNKNOWN_OBJECT || b.object == POINTS_TO_UNKNOWN_OBJECT) {
        uint32_t known = a.object == POINTS_TO_UNKNOWN_OBJECT ? b.object : a.object;
        const struct points_to_object *object = points_to_object(points_to, known);
        /* Others have equal literals, and the library's functions. */
        return points_to_escapes(points_to, known) ||
               (object->is_collapsed && !points_to->unit->symbols.items[object->index].function);
    }
    /* The linker merges literals. */
    return is_literal(points_to, a.object) && is_literal(points_to, b.object);
}

bool region_covers(const struct points_to *points_to, const struct region *region,
                   struct points_to_location location, int64_t size)
{
    const struct object_state *object = &points_to->objects.items[location.object];
    struct points_to_location other;
    /* Walk whichever is likely the shorter: the set, or all that is known in the object. */
    if (!region->set || object->object.is_collapsed ||
        object->locations.count > region->set->count * 4) {
        for (struct bitset_cursor cursor = {0}; region_next(points_to, region, &cursor, &other);)
            if (may_overlap(points_to, location, size, other, region->size))
                return true;
        return false;
    }
    if (object->has_escaped && solution_has_unknown(region->set))
        return true;
    VECTOR_EACH (index, &object->locations) {
        if (!bitset_has(region->set, *index))
            continue;
        other = moved_by(points_to, points_to->locations.items[*index].location, region->offset);
        if (may_overlap(points_to, location, size, other, region->size))
            return true;
    }
    return false;
}

void points_to_targets(const struct points_to *points_to, const struct ir_function *function,
                       struct ir_operand operand, points_to_location_vector *targets)
{
    struct region region =
        region_of_access(points_to, (struct points_to_access){function, operand, 0, 0});
    struct points_to_location location;
    targets->count = 0;
    for (struct bitset_cursor cursor = {0}; region_next(points_to, &region, &cursor, &location);)
        VECTOR_PUSH(NULL, targets, location);
    solution_sort(targets);
}

void points_to_contents(const struct points_to *points_to, struct points_to_location location,
                        int64_t size, points_to_location_vector *targets)
{
    struct bitset held = {0};
    if (location.object == POINTS_TO_UNKNOWN_OBJECT)
        bitset_add(NULL, &held, UNKNOWN_LOCATION);
    VECTOR_EACH (index, &points_to->objects.items[location.object].locations) {
        const struct location_state *word = &points_to->locations.items[*index];
        if (word->in != IR_NONE && may_overlap(points_to, word->location,
                                               points_to->constraints.word_size, location, size))
            bitset_unite(NULL, &held, solution_targets(points_to, word->in));
    }
    targets->count = 0;
    list_set(points_to, &held, targets);
    solution_sort(targets);
    VECTOR_FREE(&held);
}

bool points_to_may_alias(const struct points_to *points_to, struct points_to_access a,
                         struct points_to_access b)
{
    struct region left = region_of_access(points_to, a), right = region_of_access(points_to, b);
    struct points_to_location location;
    if (region_is_empty(&left) || region_is_empty(&right))
        return true;
    bool left_is_shorter = !left.set || (right.set && left.set->count <= right.set->count);
    const struct region *walked = left_is_shorter ? &left : &right;
    for (struct bitset_cursor cursor = {0}; region_next(points_to, walked, &cursor, &location);)
        if (region_covers(points_to, left_is_shorter ? &right : &left, location, walked->size))
            return true;
    return false;
}
