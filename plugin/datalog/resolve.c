/* From names to what they stand for. The user's declarations hide the built-in ones. */
#include "datalog/parse.h"
#include "flow/graph.h"

#include <string.h>

struct resolver {
    struct datalog_program *program;
    struct map types, built_in_types, constructors, relations;
    struct text *error;
};

uint32_t datalog_name_key(const struct datalog_program *program, const char *name)
{
    return intern_find(&program->names, name, strlen(name));
}

static uint32_t look_up(const struct resolver *resolver, const struct map *map, const char *name)
{
    return map_get(map, datalog_name_key(resolver->program, name));
}

static bool define(struct resolver *resolver, struct map *map, struct datalog_name name,
                   uint32_t meaning)
{
    uint32_t *slot = map_at(map, datalog_name_key(resolver->program, name.text));
    if (*slot != MAP_MISSING)
        return datalog_fail(resolver->error, name.position, "'%s' is declared twice", name.text);
    *slot = meaning;
    return true;
}

static bool unknown(struct resolver *resolver, const struct map *map, const char *what,
                    struct datalog_name name)
{
    string_vector known = {0};
    VECTOR_EACH (entry, &map->entries)
        VECTOR_PUSH(NULL, &known, resolver->program->names.strings.items[entry->key]);
    datalog_fail(resolver->error, name.position, "the %s '%s' is not declared", what, name.text);
    if (known.count)
        text_format(resolver->error, "; the nearest is '%s'",
                    string_nearest(name.text, known.items, known.count));
    VECTOR_FREE(&known);
    return false;
}

static uint32_t type_named(const struct resolver *resolver, const char *name, bool from_built_in)
{
    uint32_t own = look_up(resolver, &resolver->types, name);
    uint32_t built_in = look_up(resolver, &resolver->built_in_types, name);
    return own == MAP_MISSING || (from_built_in && built_in != MAP_MISSING) ? built_in : own;
}

static bool find_type(struct resolver *resolver, struct datalog_name name, bool from_built_in,
                      uint32_t *type)
{
    *type = type_named(resolver, name.text, from_built_in);
    if (*type != MAP_MISSING)
        return true;
    if (!strcmp(name.text, "float") || !strcmp(name.text, "unsigned"))
        return datalog_fail(resolver->error, name.position,
                            "the type '%s' is not supported; use 'number'", name.text);
    return unknown(resolver, &resolver->types, "type", name);
}

static bool find_root(struct resolver *resolver, uint32_t index)
{
    struct datalog_type *types = resolver->program->types.items, *type = &types[index];
    type->root = index;
    for (uint32_t steps = 0; types[type->root].parent.text; steps++) {
        const struct datalog_type *ancestor = &types[type->root];
        if (steps > DATALOG_MOST_NESTING)
            return datalog_fail(
                resolver->error, type->name.position,
                "the type '%s' is defined by itself, or through more than %d others",
                type->name.text, DATALOG_MOST_NESTING);
        if (!find_type(resolver, ancestor->parent, ancestor->is_built_in, &type->root))
            return false;
    }
    return true;
}

static bool resolve_columns(struct resolver *resolver, datalog_column_vector *columns,
                            bool is_built_in)
{
    VECTOR_EACH (column, columns)
        if (!find_type(resolver, column->type_name, is_built_in, &column->type))
            return false;
    return true;
}

static bool resolve_types(struct resolver *resolver)
{
    struct datalog_program *program = resolver->program;
    for (uint32_t i = 0; i < program->types.count; i++) {
        const struct datalog_type *type = &program->types.items[i];
        if (!define(resolver, type->is_built_in ? &resolver->built_in_types : &resolver->types,
                    type->name, i))
            return false;
    }
    for (uint32_t i = 0; i < program->types.count; i++)
        if (!find_root(resolver, i))
            return false;
    for (uint32_t i = 0; i < program->constructors.count; i++) {
        struct datalog_constructor *constructor = &program->constructors.items[i];
        if (!resolve_columns(resolver, &constructor->fields, false) ||
            (constructor->name.text &&
             !define(resolver, &resolver->constructors, constructor->name, i)))
            return false;
    }
    return true;
}

static bool same_columns(const struct datalog_program *program, const datalog_column_vector *a,
                         const datalog_column_vector *b)
{
    bool same = a->count == b->count;
    for (uint32_t i = 0; same && i < a->count; i++)
        same = datalog_root(program, a->items[i].type) == datalog_root(program, b->items[i].type);
    return same;
}

/* A built-in relation that the user declares as well gives way to that declaration. */
static bool resolve_relations(struct resolver *resolver)
{
    struct datalog_program *program = resolver->program;
    struct datalog_declaration *relations = program->relations.items;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < program->relations.count; i++) {
        struct datalog_declaration relation = relations[i];
        if (!resolve_columns(resolver, &relation.columns, relation.is_built_in))
            return false;
        uint32_t own = look_up(resolver, &resolver->relations, relation.name.text);
        if (relation.is_built_in && own != MAP_MISSING)
            relations[own].is_built_in =
                same_columns(program, &relations[own].columns, &relation.columns);
        else if (define(resolver, &resolver->relations, relation.name, kept))
            relations[kept++] = relation;
        else
            return false;
    }
    program->relations.count = kept;
    return true;
}

static bool make_input(struct resolver *resolver, struct datalog_declaration *relation,
                       const struct datalog_directive *directive)
{
    VECTOR_EACH (column, &relation->columns)
        if (datalog_root(resolver->program, column->type) > DATALOG_TYPE_SYMBOL)
            return datalog_fail(resolver->error, directive->subject.position,
                                "the column '%s' holds terms, which cannot be read from a file",
                                column->name.text);
    relation->is_input = true;
    relation->file = directive->file;
    relation->delimiter = directive->delimiter;
    return true;
}

static bool apply(struct resolver *resolver, const struct datalog_directive *directive)
{
    struct datalog_program *program = resolver->program;
    struct datalog_name subject = directive->subject;
    uint32_t type = type_named(resolver, subject.text, false);
    if (directive->kind == DATALOG_DEPTH) {
        if (!find_type(resolver, subject, false, &type))
            return false;
        program->types.items[datalog_root(program, type)].depth = directive->number;
        return true;
    }
    if (directive->kind == DATALOG_SIZE && type != MAP_MISSING) {
        program->types.items[type].size = directive->number;
        return true;
    }
    uint32_t index = look_up(resolver, &resolver->relations, subject.text);
    if (index == MAP_MISSING)
        return unknown(resolver, &resolver->relations, "relation", subject);
    struct datalog_declaration *relation = &program->relations.items[index];
    relation->is_output |= directive->kind == DATALOG_OUTPUT;
    relation->prints_size |= directive->kind == DATALOG_PRINT_SIZE;
    if (directive->kind == DATALOG_SIZE)
        relation->size = directive->number;
    return directive->kind != DATALOG_INPUT || make_input(resolver, relation, directive);
}

/* Evaluation ends only if terms cannot grow for ever. Those of a type that does not contain itself
 * cannot, which is the paper's size-bounding condition; any other type must state a depth. */
static bool check_bounded(struct resolver *resolver)
{
    struct datalog_program *program = resolver->program;
    struct flow_graph *graph = flow_graph_new(&program->arena, program->types.count);
    VECTOR_EACH (constructor, &program->constructors)
        VECTOR_EACH (field, &constructor->fields)
            if (!program->types.items[constructor->type].depth)
                flow_graph_add_edge(&program->arena, graph, constructor->type,
                                    datalog_root(program, field->type));
    struct flow_components components = flow_graph_components(&program->arena, graph);
    VECTOR_EACH (constructor, &program->constructors) {
        const struct datalog_type *type = &program->types.items[constructor->type];
        VECTOR_EACH (field, &constructor->fields)
            if (!type->depth && components.of_node[constructor->type] ==
                                    components.of_node[datalog_root(program, field->type)])
                return datalog_fail(resolver->error, field->type_name.position,
                                    "terms of '%s' can nest without end; bound them, as in "
                                    "'.depth %s 3'",
                                    type->name.text, type->name.text);
    }
    return true;
}

static bool resolve_atom(struct resolver *resolver, struct datalog_atom *atom)
{
    atom->relation = look_up(resolver, &resolver->relations, atom->name.text);
    if (atom->relation == MAP_MISSING)
        return unknown(resolver, &resolver->relations, "relation", atom->name);
    const struct datalog_declaration *relation =
        &resolver->program->relations.items[atom->relation];
    const datalog_column_vector *columns = &relation->columns;
    if (columns->count == atom->arguments.count)
        return true;
    datalog_fail(resolver->error, atom->name.position,
                 "wrong arity: '%s' takes %u argument%s, not %u; it is %s as %s(", atom->name.text,
                 columns->count, columns->count == 1 ? "" : "s", atom->arguments.count,
                 relation->is_implicit ? "built in" : "declared", atom->name.text);
    for (uint32_t i = 0; i < columns->count; i++)
        text_format(resolver->error, "%s%s", i ? ", " : "", columns->items[i].name.text);
    text_add(resolver->error, ")");
    return false;
}

static bool resolve_rule(struct resolver *resolver, struct datalog_rule *rule)
{
    VECTOR_EACH (head, &rule->heads) {
        uint32_t index = look_up(resolver, &resolver->relations, head->name.text);
        if (index != MAP_MISSING && resolver->program->relations.items[index].is_implicit)
            return datalog_fail(resolver->error, head->name.position,
                                "'%s' is built in; to define your own, declare it with '.decl'",
                                head->name.text);
        if (!resolve_atom(resolver, head))
            return false;
        resolver->program->relations.items[head->relation].has_rules |= rule->literals.count > 0;
    }
    VECTOR_EACH (literal, &rule->literals)
        if ((literal->kind == DATALOG_FORALL && !resolve_atom(resolver, &literal->domain)) ||
            (literal->kind <= DATALOG_FORALL && !resolve_atom(resolver, &literal->atom)))
            return false;
    return datalog_check_types(resolver->program, rule, &resolver->constructors, resolver->error);
}

bool datalog_resolve(struct datalog_program *program, struct text *error)
{
    struct resolver resolver = {.program = program, .error = error};
    bool resolved = resolve_types(&resolver) && resolve_relations(&resolver);
    VECTOR_EACH (directive, &program->directives)
        resolved = resolved && apply(&resolver, directive);
    resolved = resolved && check_bounded(&resolver);
    VECTOR_EACH (rule, &program->rules)
        resolved = resolved && resolve_rule(&resolver, rule);
    map_free(&resolver.types);
    map_free(&resolver.built_in_types);
    map_free(&resolver.constructors);
    map_free(&resolver.relations);
    return resolved;
}
