/* Random walks over concrete heaps. At each change, the derived updates must equal the definitions
 * evaluated by brute force, and must be safe on a random abstraction of the heap. */
#include "suite.h"

#include "shape/cells.h"

#include <string.h>

enum {
    CELLS = 5,
    WALK_LENGTH = 300,
};

struct model {
    bool holds[RELATION_LIMIT][CELLS][CELLS]; /* a unary relation is its diagonal */
};

struct world {
    struct arena arena;
    struct library library;
    scheme_vector choices;
    struct vocabulary vocabulary;
    struct logic logic;
    struct model model;
    uint64_t seed;
    uint32_t changes, violations;
};

static bool evaluate(const struct world *world, const struct model *model, formula f, uint8_t *at)
{
    const struct formula_node *node = formula_node(&world->vocabulary.pool, f);
    bool value = node->kind != FORMULA_EXISTS;
    if (node->kind == FORMULA_ATOM)
        value = model->holds[node->relation][at[node->terms[0]]][at[node->terms[1]]];
    for (uint32_t i = 0; node->kind == FORMULA_AND && i < node->count; i++)
        value = value && evaluate(world, model, node->parts[i], at);
    uint8_t *bound = &at[node->terms[0]], outer = *bound;
    for (*bound = 0; node->kind == FORMULA_EXISTS && *bound < CELLS && !value; ++*bound)
        value = evaluate(world, model, node->parts[0], at);
    *bound = outer;
    return value != formula_is_negated(f);
}

/* Up to 2, and 2 through a cycle. */
static unsigned count_paths(const struct model *model, unsigned step, unsigned from, unsigned to,
                            unsigned length)
{
    unsigned count = from == to;
    for (unsigned next = 0; next < CELLS && length < 2 * CELLS && count < 2; next++)
        if (model->holds[step][from][next])
            count += count_paths(model, step, next, to, length + 1);
    return count;
}

/* Evaluates every definition; false if the steps of some closure do not fit its scheme. */
static bool complete(const struct world *world, struct model *model)
{
    bool fits = true;
    for (unsigned r = 0; r < world->vocabulary.count; r++) {
        const struct relation *relation = &world->vocabulary.relations[r];
        for (unsigned pair = 0; relation->kind != RELATION_CORE && pair < CELLS * CELLS; pair++) {
            uint8_t at[TERM_COUNT] = {pair / CELLS, pair % CELLS};
            unsigned paths = relation->kind == RELATION_CLOSURE
                                 ? count_paths(model, relation->step, at[0], at[1], 0)
                                 : evaluate(world, model, relation->definition, at);
            model->holds[r][at[0]][at[1]] = paths;
            fits &= paths < 2 || relation->scheme == SCHEME_ANY ||
                    (relation->scheme == SCHEME_ACYCLIC && at[0] != at[1]);
        }
    }
    return fits;
}

static struct structure *structure_of(struct world *world, const struct model *model)
{
    struct structure *structure = structure_new(&world->logic.layout);
    for (unsigned cell = 0; cell < CELLS; cell++)
        structure_single_out(structure, structure_add_node(structure));
    for (unsigned r = 0; r < world->vocabulary.count; r++)
        for (unsigned a = 0; a < CELLS; a++)
            for (unsigned b = 0; b < CELLS; b++)
                if (a == b || world->logic.layout.binary & RELATION_BIT(r))
                    structure_add(structure, r, a, model->holds[r][a][b], NODE_BIT(b));
    return structure;
}

/* x and y stay single cells under their own numbers. The others merge at random; a node that gets
 * no cell has both bits in every tuple, and some nodes that do are not known to be present. */
static struct structure *random_abstraction(struct world *world, unsigned x, unsigned y,
                                            uint8_t *map)
{
    struct structure *concrete = structure_of(world, &world->model);
    struct structure *abstract = structure_new_bottom(&world->logic.layout, CELLS);
    for (unsigned cell = 0; cell < CELLS; cell++)
        do
            map[cell] = cell == x || cell == y ? cell : test_random(&world->seed, CELLS);
        while (map[cell] != cell && (map[cell] == x || map[cell] == y));
    abstract->named = NODE_BIT(x) | NODE_BIT(y);
    abstract->present = structure_embed(abstract, concrete, map) &
                        (test_random(&world->seed, 1 << CELLS) | abstract->named);
    structure_release(concrete);
    return abstract;
}

static bool admits_pair(const struct structure *structure, const struct model *model,
                        const uint8_t *map, unsigned a, unsigned b)
{
    NODE_EACH (r, structure->layout->binary)
        if (structure_row(structure, r, map[a], !model->holds[r][a][b]) & NODE_BIT(map[b]))
            return false;
    NODE_EACH (r, structure->layout->unary)
        if (structure_members(structure, r, !model->holds[r][a][a]) & NODE_BIT(map[a]))
            return false;
    return true;
}

/* Whether `map`, which is fixed for the first `done` cells, extends to an embedding. */
static bool embeds(const struct structure *structure, const struct model *model, uint8_t *map,
                   unsigned done)
{
    node_set inhabited = 0;
    for (unsigned a = 0; a < done; a++) {
        inhabited |= NODE_BIT(map[a]);
        for (unsigned b = 0; b < done; b++)
            if (!admits_pair(structure, model, map, a, b))
                return false;
    }
    if (done == CELLS)
        return !(structure->present & ~inhabited);
    NODE_EACH (node, structure->nodes) {
        map[done] = node;
        if (embeds(structure, model, map, done + 1))
            return true;
    }
    return false;
}

static void change_model(struct model *model, unsigned relation, enum change_kind kind, unsigned x,
                         unsigned y)
{
    struct model old = *model;
    for (unsigned a = 0; kind == CHANGE_COPY_KEY && a < CELLS; a++)
        for (unsigned b = 0; b < CELLS; b++)
            model->holds[relation][a][b] = old.holds[relation][a == x ? y : a][b == x ? y : b];
    if (kind != CHANGE_COPY_KEY)
        model->holds[relation][x][y] = kind == CHANGE_ADD;
}

/* Applies the change and says whether the logic noticed that a scheme may no longer fit. */
static bool objects(struct world *world, struct structure *structure, unsigned relation,
                    enum change_kind kind, unsigned x, unsigned y)
{
    logic_change(&world->logic, structure, relation, kind, x, y);
    bool has_objected = world->vocabulary.is_stale;
    world->vocabulary.is_stale = false;
    return has_objected;
}

/* Makes the change if it fits the schemes. */
static bool check_change(struct world *world, unsigned relation, enum change_kind kind, unsigned x,
                         unsigned y)
{
    uint8_t map[CELLS];
    struct model next = world->model;
    change_model(&next, relation, kind, x, y);
    bool fits = complete(world, &next);

    struct structure *concrete = structure_of(world, &world->model);
    struct structure *expected = structure_of(world, &next);
    struct structure *abstract = random_abstraction(world, x, y, map);
    ck_assert_int_eq(objects(world, concrete, relation, kind, x, y), !fits);
    if (!objects(world, abstract, relation, kind, x, y))
        ck_assert(fits && embeds(abstract, &next, map, CELLS));
    /* A closure that is evaluated again leaves it to coerce to find the paths. */
    struct maintenance derived;
    differencing_derive(&world->vocabulary, relation, kind, &derived);
    ck_assert(!fits || !derived.reevaluated || logic_coerce(&world->logic, concrete));
    ck_assert(!fits || structure_equal(concrete, expected));
    structure_release(concrete);
    structure_release(expected);
    structure_release(abstract);
    world->vocabulary.pool.work = 0;
    world->changes++;
    world->violations += !fits;
    if (fits)
        world->model = next;
    return fits;
}

/* Whether following the link leads from one cell to the other in one step or more. */
static bool leads(const struct model *model, unsigned link, unsigned from, unsigned to)
{
    for (unsigned next = 0; next < CELLS; next++)
        if (model->holds[link][from][next])
            return count_paths(model, link, next, to, 0);
    return false;
}

/* `x->link = y` in the paper's phases. */
static bool store(struct world *world, const struct field *link, unsigned x, unsigned y)
{
    const struct model *model = &world->model;
    for (unsigned old = 0; old < CELLS; old++)
        if (model->holds[link->relation][x][old] && old == y)
            return true;
        else if (model->holds[link->relation][x][old])
            ck_assert(check_change(world, link->relation, CHANGE_REMOVE, x, old));
    for (unsigned cell = 0; link->cut != NO_RELATION && cell < CELLS; cell++)
        if (model->holds[link->cut][cell][cell] && !leads(model, link->relation, cell, cell))
            ck_assert(check_change(world, link->cut, CHANGE_REMOVE, cell, cell));
    check_change(world, link->valid, y == TARGET_INVALID ? CHANGE_REMOVE : CHANGE_ADD, x, x);
    if (y < CELLS && link->cut != NO_RELATION && count_paths(model, link->relation, y, x, 0))
        ck_assert(check_change(world, link->cut, CHANGE_ADD, x, x));
    return y >= CELLS || check_change(world, link->relation, CHANGE_ADD, x, y);
}

/* The whole statement on an abstraction, with focus and coerce: some case must cover the result. */
static void check_store(struct world *world, const struct field *link, unsigned x, unsigned y)
{
    uint8_t map[CELLS];
    struct structure *abstract = random_abstraction(world, x, y < CELLS ? y : x, map);
    bool fits = store(world, link, x, y), is_covered = false;
    case_vector cases = {0};
    cells_set_link(&world->logic, abstract, link, x, y, &cases);
    VECTOR_EACH (each, &cases) {
        is_covered = is_covered || embeds(each->structure, &world->model, map, 0);
        structure_release(each->structure);
    }
    ck_assert((fits && is_covered) || logic_has_stopped(&world->logic));
    world->vocabulary.is_stale = world->logic.is_full = false;
    VECTOR_FREE(&cases);
}

static void check_rules(struct world *world)
{
    struct formula_pool *pool = &world->vocabulary.pool;
    VECTOR_EACH (rule, &world->vocabulary.rules) {
        formula closed = *rule;
        for (unsigned variable = 0; variable < EXPRESSION_MOST_VARIABLES; variable++)
            closed = formula_forall(pool, variable, closed);
        uint8_t at[TERM_COUNT] = {0};
        ck_assert_msg(evaluate(world, &world->model, closed, at), "rule %td is false",
                      rule - world->vocabulary.rules.items);
    }
}

/* The order is random at first, and copying keys makes ties. */
static void shuffle_keys(struct world *world, unsigned order)
{
    uint32_t keys[CELLS];
    for (unsigned cell = 0; cell < CELLS; cell++)
        keys[cell] = test_random(&world->seed, CELLS);
    for (unsigned a = 0; a < CELLS; a++)
        for (unsigned b = 0; b < CELLS; b++)
            world->model.holds[order][a][b] = keys[a] <= keys[b];
    complete(world, &world->model);
}

static void walk(struct world *world)
{
    const struct vocabulary *vocabulary = &world->vocabulary;
    for (unsigned cell = 0; cell < CELLS; cell++)
        world->model.holds[RELATION_EQUAL][cell][cell] = true;
    VECTOR_EACH (field, &vocabulary->fields)
        if ((*field)->kind == PARAMETER_KEY)
            shuffle_keys(world, (*field)->relation);
    complete(world, &world->model);
    for (unsigned i = 0; i < WALK_LENGTH; i++) {
        const struct field *field =
            vocabulary->fields.items[test_random(&world->seed, vocabulary->fields.count)];
        unsigned x = test_random(&world->seed, CELLS), y = test_random(&world->seed, CELLS + 2);
        if (field->kind == PARAMETER_LINK)
            check_store(world, field, x, y < CELLS ? y : TARGET_NULL + y - CELLS);
        else if (field->kind == PARAMETER_FLAG)
            check_change(world, field->relation, y % 2 ? CHANGE_ADD : CHANGE_REMOVE, x, x);
        else if (y < CELLS)
            check_change(world, field->relation, CHANGE_COPY_KEY, x, y);
        else
            shuffle_keys(world, field->relation);
        check_rules(world);
    }
    ck_assert(!logic_has_stopped(&world->logic));
}

/* `source` is a relation file; `choice` may be NULL. */
static void open_world(struct world *world, const char *source, const char *contract_name,
                       const struct scheme_choice *choice)
{
    struct text error = {0};
    memset(world, 0, sizeof *world);
    library_add_shipped(&world->library);
    ck_assert_msg(library_add(&world->library, "test", source, &error), "%s", text_string(&error));
    if (choice)
        VECTOR_PUSH(&world->arena, &world->choices, *choice);
    vocabulary_init(&world->vocabulary, &world->library, &world->arena, &world->choices);
    const struct library_contract *contract = library_contract(&world->library, contract_name);
    const struct field *fields[LIBRARY_MOST_PARAMETERS];
    for (uint32_t i = 0; i < contract->group->parameter_count; i++) {
        const struct library_parameter *parameter = &contract->group->parameters[i];
        struct field field = {parameter->name, parameter->kind, .offset = i};
        fields[i] = vocabulary_field(&world->vocabulary, field);
    }
    ck_assert_msg(vocabulary_contract(&world->vocabulary, contract, fields), "%s",
                  text_string(&world->vocabulary.error));
    logic_init(&world->logic, &world->vocabulary, INT64_MAX);
}

static void close_world(struct world *world)
{
    logic_free(&world->logic);
    vocabulary_free(&world->vocabulary);
    library_free(&world->library);
    arena_free(&world->arena);
}

START_TEST(shipped_relations_under_every_scheme)
{
    static const struct {
        const char *contract;
        struct scheme_choice choice;
        bool can_be_violated;
    } settings[] = {
        {"sorted", {"next", SCHEME_TREE}, true},
        {"sorted", {"next", SCHEME_FUNCTION}, false},
        {"reverse_sorted", {"next", SCHEME_ACYCLIC}, true},
        {"all_zero", {"next", SCHEME_ANY}, false},
        {"doubly_linked", {"next", SCHEME_TREE}, true},
        {"cyclic_list", {"next", SCHEME_FUNCTION}, false},
        {"search_tree", {"child[left,right]", SCHEME_TREE}, true},
        {"search_tree", {"child[left,right]", SCHEME_ACYCLIC}, true},
        {"search_tree", {"child[left,right]", SCHEME_ANY}, false},
    };
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        struct world world;
        open_world(&world, "", settings[i].contract, &settings[i].choice);
        world.seed = i;
        walk(&world);
        ck_assert_uint_gt(world.changes, WALK_LENGTH);
        ck_assert_int_eq(world.violations > 0, settings[i].can_be_violated);
        close_world(&world);
    }
}
END_TEST

/* A formula about the first `count` variables, whose quantifiers follow links. */
static void add_random_formula(struct text *text, uint64_t *seed, unsigned count, unsigned depth)
{
    static const char *const links[] = {"next", "other", "reach", "next"};
    static const char *const connectives[] = {"&", "|", "->", "<->"};
    char a = (char)('a' + test_random(seed, count)), b = (char)('a' + test_random(seed, count));
    char bound = (char)('a' + count);
    unsigned choice = test_random(seed, depth ? 9 : 4), which = test_random(seed, 4);
    text_add(text, test_random(seed, 3) ? "(" : "!(");
    if (choice < 2) {
        text_format(text, "%s(%c, %c)", choice ? "key" : links[which], a, b);
    } else if (choice == 2) {
        text_format(text, "%s(%c)", which % 2 ? "flag" : "shared", a);
    } else if (choice == 3) {
        text_format(text, "%c = %c", a, b);
    } else if (choice < 7) {
        add_random_formula(text, seed, count, depth - 1);
        text_format(text, " %s ", connectives[which]);
        add_random_formula(text, seed, count, depth - 1);
    } else {
        bool is_forward = test_random(seed, 2);
        text_format(text, "%s %c: %s(%c, %c) %s ", choice == 7 ? "exists" : "forall", bound,
                    links[which], is_forward ? a : bound, is_forward ? bound : a,
                    choice == 7 ? "&" : "->");
        add_random_formula(text, seed, count + 1, depth - 1);
    }
    text_add(text, ")");
}

START_TEST(random_definitions)
{
    for (uint64_t round = 0, seed = 1; round < 12; round++) {
        struct text source = {0};
        text_add(&source, "group random(next: link, other: link, key: key, flag: flag)\n"
                          "use list(next) contract random(p) = true");
        for (unsigned i = 0; i < 6; i++) {
            text_format(&source, "\nrelation r%u(%s) = ", i, i % 2 ? "a, b" : "a");
            add_random_formula(&source, &seed, 1 + i % 2, 3);
        }
        struct world world;
        open_world(&world, text_string(&source), "random", NULL);
        world.seed = seed;
        walk(&world);
        close_world(&world);
        text_free(&source);
    }
}
END_TEST

static struct maintenance derive_for_step(const char *step, const char *scheme)
{
    struct text source = {0};
    text_format(&source,
                "group odd(next: link, flag: flag) relation step(a, b) = %s\n"
                "relation path(a, b) = step*(a, b) %s contract odd(p) = true",
                step, scheme);
    struct world world;
    struct maintenance maintenance;
    open_world(&world, text_string(&source), "odd", NULL);
    differencing_derive(&world.vocabulary, world.vocabulary.fields.items[0]->relation, CHANGE_ADD,
                        &maintenance);
    if (!*scheme)
        walk(&world);
    close_world(&world);
    text_free(&source);
    return maintenance;
}

START_TEST(only_changes_of_one_edge_use_the_closure_formulas)
{
    ck_assert(!derive_for_step("next(a, b) & flag(a)", "[acyclic]").reevaluated);
    ck_assert(!derive_for_step("next(b, a)", "").reevaluated);
    ck_assert(derive_for_step("exists c: next(a, c) & next(c, b)", "").reevaluated);
    /* Both variables are anchored on both sides, yet two edges appear. */
    ck_assert(derive_for_step("next(a, b) | next(b, a)", "").reevaluated);
}
END_TEST

static uint32_t work_to_derive(unsigned length)
{
    struct text source = {0};
    text_add(&source, "group long(next: link, flag: flag) define d0(v) = flag(v)\n");
    for (unsigned i = 1; i <= length; i++)
        text_format(&source, "define d%u(v) = flag(v) & %s w: next(v, w) %s d%u(w)\n", i,
                    i % 2 ? "exists" : "forall", i % 2 ? "&" : "->", i - 1);
    text_format(&source, "relation r(v) = d%u(v) contract long(p) = true", length);
    struct library library = {0};
    struct text error = {0};
    library_add_shipped(&library);
    ck_assert(library_add(&library, "test", text_string(&source), &error));

    struct vocabulary vocabulary;
    vocabulary_init(&vocabulary, &library, NULL, &(scheme_vector){0});
    const struct field *fields[] = {
        vocabulary_field(&vocabulary, (struct field){.name = "next", .kind = PARAMETER_LINK}),
        vocabulary_field(&vocabulary, (struct field){.name = "flag", .kind = PARAMETER_FLAG})};
    ck_assert(vocabulary_contract(&vocabulary, library_contract(&library, "long"), fields));
    struct maintenance maintenance;
    vocabulary.pool.work = 0;
    differencing_derive(&vocabulary, fields[0]->relation, CHANGE_REMOVE, &maintenance);
    uint32_t work = vocabulary.pool.work;
    ck_assert(!vocabulary.pool.is_exhausted);
    vocabulary_free(&vocabulary);
    library_free(&library);
    text_free(&source);
    return work;
}

START_TEST(derivation_is_linear_in_the_formula)
{
    uint32_t ten = work_to_derive(10), twenty = work_to_derive(20), eighty = work_to_derive(80);
    ck_assert_uint_gt(twenty, ten);
    ck_assert_uint_le(eighty - twenty, (twenty - ten) * 7);
}
END_TEST

TEST_SUITE("shape differencing", shipped_relations_under_every_scheme, random_definitions,
           only_changes_of_one_edge_use_the_closure_formulas, derivation_is_linear_in_the_formula)
