#include "alias/classes.h"

#include "alias/query.h"
#include "ir/names.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_PATHS_A_CLASS = 12,
    MOST_PATHS = 256,
};

/* A value that some path leads to. */
struct group {
    struct alias_value value;
    uint32_t sources; /* the variables, constants and cells that hold it */
    uint32_t path_count;
};

struct path {
    uint32_t name, group, length;
};

struct alias_spelling {
    struct alias_frame *frame;
    struct arena *arena;
    string_vector names; /* NULL, the variables, then paths as they are first needed */
    struct map fields, members, addresses;
    VECTOR_OF(struct group) groups;
    VECTOR_OF(struct path) paths;
};

struct alias_spelling *alias_spelling_new(struct alias_frame *frame, struct arena *arena)
{
    struct alias_spelling *spelling = ARENA_NEW(&frame->session->arena, struct alias_spelling);
    *spelling = (struct alias_spelling){.frame = frame, .arena = arena};
    VECTOR_PUSH(NULL, &spelling->names, "NULL");
    const struct ir_function *function = frame->function;
    uint32_t *variables = ARENA_ARRAY(&frame->session->arena, uint32_t, function->values.count);
    struct map numbers = {0};
    for (uint32_t i = 0; i < function->values.count; i++) {
        const struct ir_value *value = &function->values.items[i];
        if (!value->name || value->type.kind != IR_POINTER)
            continue;
        uint32_t *number = map_at(&numbers, hash_bytes(value->name, strlen(value->name)));
        if (*number == MAP_MISSING) {
            *number = spelling->names.count;
            VECTOR_PUSH(NULL, &spelling->names, value->name);
        }
        variables[i] = strcmp(spelling->names.items[*number], value->name) == 0 ? *number : 0;
    }
    map_free(&numbers);
    frame->variables = variables;
    frame->variable_count = spelling->names.count - 1;
    return spelling;
}

void alias_spelling_free(struct alias_spelling *spelling)
{
    VECTOR_FREE(&spelling->names);
    VECTOR_FREE(&spelling->groups);
    VECTOR_FREE(&spelling->paths);
    map_free(&spelling->fields);
    map_free(&spelling->members);
    map_free(&spelling->addresses);
}

const char *alias_variable_name(const struct alias_spelling *spelling, uint32_t variable)
{
    return spelling->names.items[variable];
}

const char *alias_object_name(struct arena *arena, const struct alias_session *session,
                              const struct alias_object *object)
{
    const struct ir_unit *unit = session->program->input.unit;
    const struct ir_function *function = object->function;
    if (!function) {
        const char *name =
            ir_operand_name(arena, unit, NULL, (struct ir_operand){IR_SYMBOL, object->index, 0});
        return name + (name[0] == '&');
    }
    if (alias_is_heap(object))
        return string_format(
            arena, "%s%u@%u", object->kind == ALIAS_HEAP ? "heap" : "old-heap",
            object->id - (object->kind == ALIAS_OLD_HEAP),
            unit->positions.items[function->instructions.items[object->index].place].line);
    const char *name = function->locals.items[object->index].name;
    return string_format(arena, "%s%s%s", object->context ? ir_function_name(unit, function) : "",
                         object->context ? "::" : "", name ? name : "<temporary>");
}

/* The number of "&x", or 0 if the function's source cannot name the object. */
static uint32_t address_name(struct alias_spelling *spelling, uint32_t id)
{
    const struct alias_session *session = spelling->frame->session;
    const struct alias_object *object = session->objects.items[id];
    if ((object->kind != ALIAS_GLOBAL && object->kind != ALIAS_STACK) || object->context)
        return 0;
    uint32_t *number = map_at(&spelling->addresses, id);
    if (*number == MAP_MISSING) {
        const char *name = ir_operand_name(
            spelling->arena, session->program->input.unit, object->function,
            (struct ir_operand){object->function ? IR_LOCAL : IR_SYMBOL, object->index, 0});
        *number = name ? spelling->names.count : 0;
        VECTOR_PUSH(NULL, &spelling->names, name);
    }
    return *number;
}

static uint32_t member_name(struct alias_spelling *spelling, uint32_t parent, const char *field)
{
    uint32_t *known = map_at(&spelling->fields, (uintptr_t)field);
    if (*known == MAP_MISSING)
        *known = spelling->fields.entries.count;
    uint32_t *number = map_at(&spelling->members, (uint64_t)parent << 32 | *known);
    if (*number == MAP_MISSING) {
        *number = spelling->names.count;
        VECTOR_PUSH(NULL, &spelling->names,
                    ir_member_name(spelling->arena, spelling->names.items[parent], field));
    }
    return *number;
}

static uint32_t group_of(struct alias_spelling *spelling, struct alias_value value)
{
    for (uint32_t i = 0; i < spelling->groups.count; i++)
        if (alias_same(spelling->groups.items[i].value, value))
            return i;
    VECTOR_PUSH(NULL, &spelling->groups, {value, 0, 0});
    return spelling->groups.count - 1;
}

static void add_path(struct alias_spelling *spelling, uint32_t name, struct alias_value value,
                     uint32_t length, bool is_new_source)
{
    if (spelling->paths.count == MOST_PATHS)
        return;
    uint32_t index = group_of(spelling, value);
    struct group *group = &spelling->groups.items[index];
    if (group->path_count == MOST_PATHS_A_CLASS)
        return;
    group->sources += is_new_source;
    group->path_count++;
    VECTOR_PUSH(NULL, &spelling->paths, {name, index, length});
}

/* Starts a path at a constant, unless one starts there already. */
static void add_constant(struct alias_spelling *spelling, struct alias_value value)
{
    if (alias_is_node(value) || value.offset)
        return;
    uint32_t name = value.base ? address_name(spelling, value.base) : 0;
    if (value.base && !name)
        return;
    VECTOR_EACH (path, &spelling->paths)
        if (path->name == name)
            return;
    add_path(spelling, name, value, 0, true);
}

/* The access that names a cell as a member of what `*pointer` points to, or NULL. */
static const struct ir_instruction *naming_of(const struct alias_spelling *spelling,
                                              const struct alias_cell *cell,
                                              struct alias_value *pointer)
{
    const struct ir_instruction *access = cell->origins[0].access;
    if (!access || cell->is_run || cell->type.kind != IR_POINTER ||
        (access->field && strstr(access->field, "[]")))
        return NULL;
    *pointer = cell->address;
    if (access->field)
        pointer->offset -= access->offset + access->operands[0].number;
    bool is_part = pointer->base && !alias_is_node(*pointer) && !access->field &&
                   spelling->frame->session->objects.items[pointer->base]->size > cell->size;
    return is_part ? NULL : access;
}

/* Extends every path so far, and those that this adds, by each cell that it leads to. */
static void extend_paths(struct alias_spelling *spelling, const struct alias_state *state)
{
    struct member {
        struct alias_value pointer, value;
        const char *field;
        bool is_reached;
    } *members = heap_resize(NULL, state->cells.count * sizeof *members);
    uint32_t count = 0;
    VECTOR_EACH (cell, &state->cells) {
        const struct ir_instruction *access = naming_of(spelling, cell, &members[count].pointer);
        if (!access || !alias_is_defined(state, cell->value))
            continue;
        members[count] = (struct member){members[count].pointer, cell->value, access->field, false};
        add_constant(spelling, members[count++].pointer);
        add_constant(spelling, cell->value);
    }
    for (uint32_t i = 0; count && i < spelling->paths.count; i++) {
        struct path path = spelling->paths.items[i];
        struct alias_value pointer = spelling->groups.items[path.group].value;
        for (struct member *member = members; pointer.base && member < members + count; member++) {
            if (!alias_same(member->pointer, pointer))
                continue;
            bool is_variable = !member->field && spelling->names.items[path.name][0] == '&';
            uint32_t length = path.length + !is_variable;
            if (length > spelling->frame->session->program->input.path_length)
                continue;
            add_path(spelling, member_name(spelling, path.name, member->field), member->value,
                     length, !member->is_reached);
            member->is_reached = true;
        }
    }
    free(members);
}

/* A class that one cell alone gives, such as p->next and q->next, follows from that of p and q. */
void alias_list_classes(struct alias_spelling *spelling, const struct alias_state *state,
                        struct alias_point *point)
{
    uint32_t first_key = alias_variable_key(spelling->frame, 0);
    spelling->groups.count = spelling->paths.count = 0;
    VECTOR_EACH (label, &state->labels)
        if (label->key > first_key && alias_is_defined(state, label->value))
            add_path(spelling, label->key - first_key, label->value, 0, true);
    for (uint32_t i = 0, count = spelling->groups.count; i < count; i++)
        add_constant(spelling, spelling->groups.items[i].value);
    extend_paths(spelling, state);
    for (uint32_t i = 0; i < spelling->groups.count; i++) {
        const struct group *group = &spelling->groups.items[i];
        if (group->sources < 2)
            continue;
        alias_class paths = {0};
        VECTOR_RESERVE(spelling->arena, &paths, group->path_count);
        for (uint32_t length = 0; paths.count < group->path_count; length++)
            VECTOR_EACH (path, &spelling->paths)
                if (path->group == i && path->length == length)
                    VECTOR_PUSH(spelling->arena, &paths, spelling->names.items[path->name]);
        VECTOR_PUSH(spelling->arena, &point->classes, paths);
    }
}
