#include "shape/vocabulary.h"

#include "shape/anchors.h"

#include <string.h>

enum {
    MOST_INSTANCES = 256,
    MOST_NAMES = 2048, /* in one scope */
    MOST_NESTING = 16,
};

/* A group, read for some arguments. */
struct group_instance {
    const struct library_group *group;
    uint8_t arguments[LIBRARY_MOST_PARAMETERS];
    const char *suffix;   /* "[next]", to tell its relations from those of other instances */
    meaning_vector scope; /* `freed`, the parameters, then what the statements add */
    bool is_complete;
};

struct attributes {
    bool abstracts, splits, pins, keeps, has_scheme;
    enum closure_scheme scheme;
};

static struct arena *arena_of(struct vocabulary *vocabulary)
{
    return &vocabulary->pool.arena;
}

static unsigned add_relation(struct vocabulary *vocabulary, const char *name, unsigned arity,
                             struct relation relation)
{
    if (vocabulary->count == RELATION_LIMIT) {
        vocabulary->pool.is_exhausted = true;
        return arity == 1 ? RELATION_FREED : RELATION_EQUAL;
    }
    vocabulary->relations[vocabulary->count] = relation;
    vocabulary->names[vocabulary->count] = name;
    if (arity == 1)
        vocabulary->pool.unary |= RELATION_BIT(vocabulary->count);
    return vocabulary->count++;
}

static unsigned add_core(struct vocabulary *vocabulary, const char *name, unsigned arity)
{
    return add_relation(vocabulary, name, arity, (struct relation){.kind = RELATION_CORE});
}

static struct field *field_of(const struct vocabulary *vocabulary, unsigned relation)
{
    VECTOR_EACH (field, &vocabulary->fields)
        if ((*field)->relation == relation)
            return *field;
    return NULL;
}

static struct meaning meaning_of(struct vocabulary *vocabulary, const char *name, unsigned relation)
{
    struct formula_pool *pool = &vocabulary->pool;
    const struct field *field = field_of(vocabulary, relation);
    bool is_link = field && field->kind == PARAMETER_LINK;
    return (struct meaning){.name = name,
                            .arity = pool->unary & RELATION_BIT(relation) ? 1 : 2,
                            .relation = relation,
                            .body = formula_atom(pool, relation, 0, 1),
                            .valid =
                                is_link ? formula_atom(pool, field->valid, 0, 0) : FORMULA_FALSE,
                            .given = FORMULA_FALSE};
}

static struct scheme_choice *choice_for(const struct vocabulary *vocabulary, unsigned step)
{
    VECTOR_EACH (choice, vocabulary->choices)
        if (!strcmp(choice->step, vocabulary->names[step]))
            return choice;
    return NULL;
}

static void choose(struct vocabulary *vocabulary, unsigned step, enum closure_scheme scheme)
{
    struct scheme_choice *choice = choice_for(vocabulary, step);
    if (choice) {
        choice->scheme = scheme > choice->scheme ? scheme : choice->scheme;
        return;
    }
    const char *name = string_format(vocabulary->choice_arena, "%s", vocabulary->names[step]);
    VECTOR_PUSH(vocabulary->choice_arena, vocabulary->choices, {name, scheme});
}

void vocabulary_weaken(struct vocabulary *vocabulary, unsigned closure)
{
    const struct relation *relation = &vocabulary->relations[closure];
    enum closure_scheme next = relation->scheme == SCHEME_TREE ? SCHEME_ACYCLIC : SCHEME_ANY;
    choose(vocabulary, relation->step,
           vocabulary->links & RELATION_BIT(relation->step) ? SCHEME_FUNCTION : next);
    vocabulary->is_stale = true;
}

static void read_statement(struct vocabulary *vocabulary, struct group_instance *instance,
                           struct library_reader tokens);

static struct group_instance *new_instance(struct vocabulary *vocabulary,
                                           const struct library_group *group,
                                           const uint8_t *arguments)
{
    struct arena *arena = arena_of(vocabulary);
    struct group_instance *instance = ARENA_NEW(arena, struct group_instance);
    instance->group = group;
    VECTOR_PUSH(arena, &instance->scope, meaning_of(vocabulary, "freed", RELATION_FREED));
    struct text suffix = {0};
    for (uint32_t i = 0; i < group->parameter_count; i++) {
        instance->arguments[i] = arguments[i];
        VECTOR_PUSH(arena, &instance->scope,
                    meaning_of(vocabulary, group->parameters[i].name, arguments[i]));
        if (!i || group->parameters[i].kind != PARAMETER_RELATION)
            text_format(&suffix, "%s%.60s", i ? "," : "", vocabulary->names[arguments[i]]);
    }
    instance->suffix = string_format(arena, "[%s]", text_string(&suffix));
    text_free(&suffix);
    VECTOR_PUSH(arena, &vocabulary->instances, instance);
    return instance;
}

static void note_spanning(struct vocabulary *vocabulary, const struct group_instance *instance)
{
    struct field *link = field_of(vocabulary, instance->arguments[0]);
    link->cut = expression_lookup(&instance->scope, "cut")->relation;
    link->path = expression_lookup(&instance->scope, "path")->relation;
    link->stays_cut = expression_lookup(&instance->scope, "stays_cut")->body;
    choose(vocabulary, link->relation, SCHEME_FUNCTION);
    for (uint32_t i = 0; i < vocabulary->count; i++)
        vocabulary->is_stale |= vocabulary->relations[i].kind == RELATION_CLOSURE &&
                                vocabulary->relations[i].step == link->relation &&
                                vocabulary->relations[i].scheme < SCHEME_FUNCTION;
}

static bool has_failed(const struct vocabulary *vocabulary)
{
    return vocabulary->error.length || vocabulary->pool.is_exhausted || vocabulary->is_stale;
}

/* NULL if the group uses itself, or after an error. */
static const struct group_instance *instantiate(struct vocabulary *vocabulary,
                                                const struct library_group *group,
                                                const uint8_t *arguments)
{
    uint32_t nesting = 0;
    VECTOR_EACH (known, &vocabulary->instances) {
        if ((*known)->group == group &&
            !memcmp((*known)->arguments, arguments, group->parameter_count))
            return (*known)->is_complete ? *known : NULL;
        nesting += !(*known)->is_complete;
    }
    if (nesting == MOST_NESTING || vocabulary->instances.count == MOST_INSTANCES)
        vocabulary->pool.is_exhausted = true;
    if (has_failed(vocabulary))
        return NULL;
    struct group_instance *instance = new_instance(vocabulary, group, arguments);
    VECTOR_EACH (statement, &group->statements) {
        struct library_reader tokens = {statement->next, statement->end, &vocabulary->error};
        read_statement(vocabulary, instance, tokens);
        if (has_failed(vocabulary))
            return NULL;
    }
    instance->is_complete = true;
    if (!strcmp(group->name->text, "spanning"))
        note_spanning(vocabulary, instance);
    return instance;
}

static const struct group_instance *use_shipped(struct vocabulary *vocabulary, const char *name,
                                                unsigned first, unsigned second)
{
    const uint8_t arguments[LIBRARY_MOST_PARAMETERS] = {first, second};
    return instantiate(vocabulary, library_group(vocabulary->library, name), arguments);
}

const struct field *vocabulary_field(struct vocabulary *vocabulary, struct field field)
{
    struct arena *arena = arena_of(vocabulary);
    VECTOR_EACH (known, &vocabulary->fields)
        if ((*known)->kind == field.kind && (*known)->offset == field.offset &&
            (*known)->size == field.size &&
            (field.kind != PARAMETER_KEY || (*known)->is_signed == field.is_signed))
            return *known;
    field.relation = add_core(vocabulary, field.name, field.kind == PARAMETER_FLAG ? 1 : 2);
    field.cut = field.path = field.valid = NO_RELATION;
    relation_set bit = RELATION_BIT(field.relation);
    if (field.kind == PARAMETER_LINK) {
        field.valid = add_core(vocabulary, string_format(arena, "valid[%s]", field.name), 1);
        vocabulary->links |= bit;
        vocabulary->functions |= bit;
        vocabulary->connecting |= bit;
    }
    struct field *added = arena_copy(arena, &field, sizeof field);
    VECTOR_PUSH(arena, &vocabulary->fields, added);
    if (field.kind == PARAMETER_KEY)
        vocabulary->pool.reflexive |= bit;
    if (field.kind != PARAMETER_FLAG)
        use_shipped(vocabulary, field.kind == PARAMETER_LINK ? "link" : "order", field.relation, 0);
    return added;
}

static void add_meaning(struct vocabulary *vocabulary, struct group_instance *instance,
                        struct library_reader *tokens, struct meaning meaning)
{
    const struct meaning *earlier = expression_lookup(&instance->scope, meaning.name);
    if (earlier && earlier->body != meaning.body)
        library_fail(tokens, "'%s' is already defined here", meaning.name);
    else if (instance->scope.count == MOST_NAMES)
        library_fail(tokens, "a group knows at most %d names", MOST_NAMES);
    else if (!earlier)
        VECTOR_PUSH(arena_of(vocabulary), &instance->scope, meaning);
}

static unsigned read_argument(struct vocabulary *vocabulary, struct expression_reader *reader,
                              enum parameter_kind kind)
{
    static const char *const kinds[] = {"link", "key", "flag", "stored binary relation"};
    const struct meaning *argument = expression_read_name(reader);
    if (!argument)
        return 0;
    const struct field *field = field_of(vocabulary, argument->relation);
    if (kind == PARAMETER_RELATION ? argument->relation == NO_RELATION || argument->arity != 2
                                   : !field || field->kind != kind)
        library_fail(&reader->tokens, "'%s' is not a %s", argument->name, kinds[kind]);
    return argument->relation;
}

/* use GROUP(ARGUMENTS) [as PREFIX] */
static void read_use(struct vocabulary *vocabulary, struct group_instance *instance,
                     struct expression_reader *reader)
{
    struct library_reader *tokens = &reader->tokens;
    const char *name = library_name(tokens, "a group");
    const struct library_group *group = library_group(vocabulary->library, name);
    if (!group) {
        library_fail(tokens, "there is no group '%s'", name);
        return;
    }
    uint8_t arguments[LIBRARY_MOST_PARAMETERS] = {0};
    for (uint32_t i = 0; i < group->parameter_count; i++) {
        library_expect(tokens, i ? "," : "(");
        arguments[i] = read_argument(vocabulary, reader, group->parameters[i].kind);
    }
    library_expect(tokens, ")");
    const char *prefix = library_accept(tokens, "as") ? library_name(tokens, "a prefix") : NULL;
    const struct group_instance *used = instantiate(vocabulary, group, arguments);
    if (!used && !has_failed(vocabulary))
        library_fail(tokens, "group '%s' uses itself", name);
    for (uint32_t i = 1 + group->parameter_count; used && i < used->scope.count; i++) {
        struct meaning meaning = used->scope.items[i];
        if (prefix)
            meaning.name = string_format(arena_of(vocabulary), "%s.%s", prefix, meaning.name);
        add_meaning(vocabulary, instance, tokens, meaning);
    }
}

static struct attributes read_attributes(struct library_reader *tokens, unsigned arity)
{
    static const char *const schemes[] = {"tree", "acyclic", "function"};
    struct attributes attributes = {.scheme = SCHEME_ANY};
    if (!library_accept(tokens, "["))
        return attributes;
    do {
        const char *word = library_name(tokens, "an attribute");
        bool *slot = NULL;
        if (!strcmp(word, arity == 1 ? "abstracts" : "splits"))
            slot = arity == 1 ? &attributes.abstracts : &attributes.splits;
        else if (!strcmp(word, arity == 1 ? "pins" : "keeps"))
            slot = arity == 1 ? &attributes.pins : &attributes.keeps;
        for (size_t i = 0; i < COUNT_OF(schemes); i++)
            if (!strcmp(word, schemes[i])) {
                attributes.scheme = (enum closure_scheme)i;
                slot = &attributes.has_scheme;
            }
        if (slot)
            *slot = true;
        else
            library_fail(tokens, "'%s' is no attribute of a %s relation", word,
                         arity == 1 ? "unary" : "binary");
    } while (library_accept(tokens, ","));
    library_expect(tokens, "]");
    return attributes;
}

static unsigned add_closure(struct vocabulary *vocabulary, const char *name, unsigned step,
                            enum closure_scheme scheme)
{
    const struct scheme_choice *choice = choice_for(vocabulary, step);
    if (choice && choice->scheme > scheme)
        scheme = choice->scheme;
    unsigned closure;
    if (scheme == SCHEME_FUNCTION) {
        const struct group_instance *spanning = use_shipped(vocabulary, "spanning", step, 0);
        if (!spanning)
            return step;
        closure = expression_lookup(&spanning->scope, "around")->relation;
    } else {
        struct relation relation = {.kind = RELATION_CLOSURE, .step = step, .scheme = scheme};
        closure = add_relation(vocabulary, name, 2, relation);
    }
    vocabulary->pool.reflexive |= RELATION_BIT(closure);
    if (vocabulary->connecting & RELATION_BIT(step))
        vocabulary->connecting |= RELATION_BIT(closure);
    bool is_function = vocabulary->functions & RELATION_BIT(step);
    use_shipped(vocabulary, "closure", step, closure);
    if (is_function)
        use_shipped(vocabulary, "chain", step, closure);
    if (scheme <= SCHEME_ACYCLIC)
        use_shipped(vocabulary, "acyclic", step, closure);
    if (scheme == SCHEME_TREE && !is_function)
        use_shipped(vocabulary, "forest", step, closure);
    return closure;
}

/* STEP*(a, b) [ATTRIBUTES] */
static unsigned read_closure(struct vocabulary *vocabulary, struct expression_reader *reader,
                             const char *name, struct attributes *attributes)
{
    struct library_reader *tokens = &reader->tokens;
    unsigned step = read_argument(vocabulary, reader, PARAMETER_RELATION);
    if (reader->variable_count != 2) {
        library_fail(tokens, "a closure has two parameters");
        return step;
    }
    const char *const rest[] = {"*", "(", reader->variables[0], ",", reader->variables[1], ")"};
    for (size_t i = 0; i < COUNT_OF(rest); i++)
        library_expect(tokens, rest[i]);
    *attributes = read_attributes(tokens, 2);
    if (vocabulary->error.length)
        return step;
    if (!(vocabulary->connecting & RELATION_BIT(step)))
        library_fail(tokens, "the steps of a closure must follow links");
    else if (attributes->scheme == SCHEME_FUNCTION && !(vocabulary->links & RELATION_BIT(step)))
        library_fail(tokens, "'function' is for the closure of a link");
    return vocabulary->error.length ? step
                                    : add_closure(vocabulary, name, step, attributes->scheme);
}

static formula read_local(struct vocabulary *vocabulary, struct expression_reader *reader,
                          unsigned arity)
{
    formula f = expression_read_closed(reader, arity);
    if (!anchors_are_local(&vocabulary->pool, f, vocabulary->connecting) &&
        !vocabulary->pool.is_exhausted)
        library_fail(&reader->tokens, "a quantifier must range over cells that are linked to the "
                                      "others, as in 'forall w: next(v, w) -> ...'");
    return f;
}

static unsigned add_defined(struct vocabulary *vocabulary, const char *name, unsigned arity,
                            formula definition)
{
    struct formula_pool *pool = &vocabulary->pool;
    struct relation relation = {.kind = RELATION_DEFINED, .definition = definition};
    unsigned added = add_relation(vocabulary, name, arity, relation);
    if (arity == 2 && anchors_fixed(pool, definition, 1, vocabulary->functions) & TERM_BIT(1))
        vocabulary->functions |= RELATION_BIT(added);
    if (arity == 2 && anchors_connected(pool, definition, 1, vocabulary->connecting) & TERM_BIT(1))
        vocabulary->connecting |= RELATION_BIT(added);
    formula atom = formula_atom(pool, added, 0, 1);
    VECTOR_PUSH(&pool->arena, &vocabulary->rules, formula_or(pool, formula_not(atom), definition));
    VECTOR_PUSH(&pool->arena, &vocabulary->rules, formula_or(pool, atom, formula_not(definition)));
    return added;
}

/* relation NAME(PARAMETERS) = DEFINITION [ATTRIBUTES], or core NAME(v) [ATTRIBUTES] */
static void read_relation(struct vocabulary *vocabulary, struct group_instance *instance,
                          struct expression_reader *reader, bool is_core)
{
    struct library_reader *tokens = &reader->tokens;
    const char *name = library_name(tokens, "a relation's name");
    const char *full_name = string_format(arena_of(vocabulary), "%s%s", name, instance->suffix);
    unsigned arity = expression_read_parameters(reader), relation;
    struct attributes attributes = {0};
    if (!is_core)
        library_expect(tokens, "=");
    else if (strcmp(instance->group->name->text, "spanning") || arity != 1)
        library_fail(tokens, "a relation needs a definition: only fields are core relations");
    if (!strcmp(library_peek(tokens, 1), "*")) {
        relation = read_closure(vocabulary, reader, full_name, &attributes);
    } else {
        relation = is_core ? add_core(vocabulary, full_name, arity)
                           : add_defined(vocabulary, full_name, arity,
                                         read_local(vocabulary, reader, arity));
        attributes = read_attributes(tokens, arity);
        if (attributes.has_scheme)
            library_fail(tokens, "'tree', 'acyclic' and 'function' are for closures");
    }
    struct meaning meaning = meaning_of(vocabulary, name, relation);
    vocabulary->abstracting |= attributes.abstracts ? RELATION_BIT(relation) : 0;
    vocabulary->splitting |= attributes.splits ? RELATION_BIT(relation) : 0;
    vocabulary->pinning |= attributes.pins ? RELATION_BIT(relation) : 0;
    if (attributes.keeps)
        vocabulary->keeps = formula_or(&vocabulary->pool, vocabulary->keeps, meaning.body);
    add_meaning(vocabulary, instance, tokens, meaning);
}

/* define NAME(PARAMETERS) = FORMULA, or contract NAME(PARAMETERS) = FORMULA [given FORMULA] */
static void read_abbreviation(struct vocabulary *vocabulary, struct group_instance *instance,
                              struct expression_reader *reader, bool is_contract)
{
    struct meaning meaning = {.name = library_name(&reader->tokens, "a name"),
                              .relation = NO_RELATION,
                              .valid = FORMULA_FALSE,
                              .given = FORMULA_FALSE};
    meaning.arity = expression_read_parameters(reader);
    library_expect(&reader->tokens, "=");
    meaning.body = expression_read_closed(reader, meaning.arity);
    if (is_contract && library_accept(&reader->tokens, "given")) {
        if (meaning.arity != 1)
            library_fail(&reader->tokens, "only a contract about one pointer has 'given'");
        meaning.given = expression_read_closed(reader, 1);
    }
    if (is_contract && expression_lookup(&instance->scope, meaning.name))
        library_fail(&reader->tokens, "'%s' is already defined here", meaning.name);
    add_meaning(vocabulary, instance, &reader->tokens, meaning);
}

static void read_statement(struct vocabulary *vocabulary, struct group_instance *instance,
                           struct library_reader tokens)
{
    struct formula_pool *pool = &vocabulary->pool;
    const char *word = tokens.next++->text;
    struct expression_reader reader = {.tokens = tokens, .pool = pool, .scope = &instance->scope};
    if (!strcmp(word, "use")) {
        read_use(vocabulary, instance, &reader);
    } else if (!strcmp(word, "relation") || !strcmp(word, "core")) {
        read_relation(vocabulary, instance, &reader, !strcmp(word, "core"));
    } else if (!strcmp(word, "rule")) {
        VECTOR_PUSH(&pool->arena, &vocabulary->rules, expression_read(&reader));
    } else if (!strcmp(word, "keeps")) {
        if (expression_read_parameters(&reader) != 2)
            library_fail(&reader.tokens, "'keeps' has two parameters");
        library_expect(&reader.tokens, "=");
        vocabulary->keeps = formula_or(pool, vocabulary->keeps, read_local(vocabulary, &reader, 2));
    } else {
        read_abbreviation(vocabulary, instance, &reader, !strcmp(word, "contract"));
    }
    library_expect_end(&reader.tokens);
    if (pool->is_exhausted)
        library_fail(&tokens,
                     "this needs more than %d relations or %d groups within groups, or formulas "
                     "that are too large",
                     RELATION_LIMIT, MOST_NESTING);
}

void vocabulary_init(struct vocabulary *vocabulary, const struct library *library,
                     struct arena *choice_arena, scheme_vector *choices)
{
    *vocabulary = (struct vocabulary){.library = library,
                                      .choice_arena = choice_arena,
                                      .choices = choices,
                                      .keeps = FORMULA_FALSE};
    formula_pool_init(&vocabulary->pool);
    add_core(vocabulary, "=", 2);
    add_core(vocabulary, "freed", 1);
    vocabulary->abstracting = RELATION_BIT(RELATION_FREED);
}

void vocabulary_free(struct vocabulary *vocabulary)
{
    text_free(&vocabulary->error);
    formula_pool_free(&vocabulary->pool);
}

const struct meaning *vocabulary_contract(struct vocabulary *vocabulary,
                                          const struct library_contract *contract,
                                          const struct field *const *fields)
{
    uint8_t arguments[LIBRARY_MOST_PARAMETERS] = {0};
    for (uint32_t i = 0; i < contract->group->parameter_count; i++)
        arguments[i] = fields[i]->relation;
    const struct group_instance *instance = instantiate(vocabulary, contract->group, arguments);
    return instance ? expression_lookup(&instance->scope, contract->name) : NULL;
}

/* False if it must be read again with the new `choices`. */
static bool check_group(const struct library *library, const struct library_group *group,
                        struct arena *arena, scheme_vector *choices, struct text *error)
{
    struct vocabulary vocabulary;
    vocabulary_init(&vocabulary, library, arena, choices);
    uint8_t arguments[LIBRARY_MOST_PARAMETERS] = {0};
    for (uint32_t i = 0; i < group->parameter_count; i++) {
        struct field field = {group->parameters[i].name, group->parameters[i].kind, .offset = i};
        if (field.kind == PARAMETER_RELATION)
            field.kind = PARAMETER_LINK;
        arguments[i] = vocabulary_field(&vocabulary, field)->relation;
    }
    instantiate(&vocabulary, group, arguments);
    text_add(error, text_string(&vocabulary.error));
    bool is_done = error->length || !vocabulary.is_stale;
    vocabulary_free(&vocabulary);
    return is_done;
}

bool vocabulary_check_library(const struct library *library, struct text *error)
{
    for (uint32_t i = 0; i < library->groups.count && !error->length; i++) {
        struct arena arena = {0};
        scheme_vector choices = {0};
        while (!check_group(library, library->groups.items[i], &arena, &choices, error))
            continue;
        arena_free(&arena);
    }
    return !error->length;
}
