/* The simplifying constructors and compiled plans against truth tables, and the errors of relation
 * files. */
#include "suite.h"

#include "shape/plan.h"
#include "shape/vocabulary.h"

#include <string.h>

/* Three variables over three cells: a truth table has a bit for each of 27 assignments. */
enum {
    CELLS = 3,
    ROWS = 27,
    UNARY = 1,
    BINARY = 2,
};

struct sample {
    formula f;
    uint32_t table;
};

static const unsigned weights[] = {1, 3, 9};

static unsigned cell_of(unsigned row, unsigned variable)
{
    return row / weights[variable] % CELLS;
}

/* The table's value where `variable` is `cell` instead. */
static bool with_cell(uint32_t table, unsigned row, unsigned variable, unsigned cell)
{
    return table >> (row + (cell - cell_of(row, variable)) * weights[variable]) & 1;
}

static struct sample random_atom(struct formula_pool *pool, const struct structure *structure,
                                 uint64_t *seed)
{
    unsigned relation = test_random(seed, 3), a = test_random(seed, 3), b = test_random(seed, 3);
    struct sample atom = {formula_atom(pool, relation, a, b), 0};
    for (unsigned row = 0; row < ROWS; row++) {
        node_set holds =
            relation == UNARY
                ? structure_members(structure, relation, true) >> cell_of(row, a)
                : structure_row(structure, relation, cell_of(row, a), true) >> cell_of(row, b);
        atom.table |= (holds & 1) << row;
    }
    return atom;
}

static struct sample random_sample(struct formula_pool *pool, const struct structure *structure,
                                   uint64_t *seed, unsigned depth)
{
    if (!depth)
        return random_atom(pool, structure, seed);
    struct sample inner = random_sample(pool, structure, seed, depth - 1), result = {0};
    unsigned choice = test_random(seed, 4), from = test_random(seed, 3), to = test_random(seed, 3);
    if (choice < 2) {
        struct sample other = random_sample(pool, structure, seed, test_random(seed, depth));
        result = (struct sample){formula_and(pool, inner.f, other.f), inner.table & other.table};
    } else {
        result.f = choice == 2 ? formula_exists(pool, from, inner.f)
                               : formula_replace(pool, inner.f, from, to, from, to);
        for (unsigned row = 0; row < ROWS; row++)
            for (unsigned cell = 0; cell < CELLS; cell++)
                if (choice == 2 || cell == cell_of(row, to))
                    result.table |= (uint32_t)with_cell(inner.table, row, from, cell) << row;
    }
    return test_random(seed, 2) ? result : (struct sample){formula_not(result.f), ~result.table};
}

static struct structure *random_structure(struct layout *layout, uint64_t *seed)
{
    struct structure *structure = structure_new(layout);
    for (unsigned cell = 0; cell < CELLS; cell++)
        structure_single_out(structure, structure_add_node(structure));
    for (unsigned line = 0; line <= CELLS; line++) {
        node_set holds = test_random(seed, 1 << CELLS);
        unsigned relation = line == CELLS ? UNARY : BINARY;
        structure_set(structure, relation, line, true, holds);
        structure_set(structure, relation, line, false, structure->nodes & ~holds);
    }
    return structure;
}

START_TEST(simplified_and_compiled_formulas_keep_their_truth_tables)
{
    for (uint64_t round = 0, seed = 1; round < 3000; round++) {
        struct formula_pool pool;
        struct layout layout;
        formula_pool_init(&pool);
        pool.unary = RELATION_BIT(UNARY);
        layout_init(&layout, &pool.arena, BINARY + 1, pool.unary);
        struct planner planner = {&pool, &layout, .work_left = INT64_MAX};
        struct structure *structure = random_structure(&layout, &seed);
        struct sample sample = random_sample(&pool, structure, &seed, 7);
        unsigned variable = round % 3;
        const struct plan *plan = plan_compile(&planner, sample.f, variable);
        uint32_t table = 0;
        for (unsigned row = 0; row < ROWS; row++) {
            struct assignment assignment = plan_assignment(&planner, structure, 0, 0);
            for (unsigned other = 0; other < 3; other++)
                assignment.at[other] = other == variable ? 0 : cell_of(row, other);
            table |= (plan_run(&assignment, plan, structure->nodes) >> cell_of(row, variable) & 1)
                     << row;
        }
        ck_assert_uint_eq(table, sample.table % (1 << ROWS));
        planner_free(&planner);
        formula_pool_free(&pool);
    }
}
END_TEST

static void expect_error(const char *source, const char *expected)
{
    struct library library = {0};
    struct text error = {0};
    library_add_shipped(&library);
    bool is_good =
        library_add(&library, "mine", source, &error) && vocabulary_check_library(&library, &error);
    ck_assert_int_eq(is_good, !*expected);
    ck_assert_msg(!strncmp(text_string(&error), expected, strlen(expected)), "%s",
                  text_string(&error));
    text_free(&error);
    library_free(&library);
}

START_TEST(the_shipped_file_is_whole_and_well_formed)
{
    expect_error("# nothing more\n\n", "");
    expect_error("group mine(a: link, b: link, k: key)\nuse search_tree(a, b, k)", "");
}
END_TEST

START_TEST(errors_name_their_line_and_cause)
{
#define IN_GROUP "group g(next: link, key: key)\n\n"
    static const char *const cases[][2] = {
        {"\nrelation r(v) = true", "mine:2: 'relation' stands before any 'group'"},
        {"grup g(next: link)", "mine:1: 'grup' starts no statement; did you mean 'group'?"},
        {"group g(next: pointer)", "mine:1: expected 'link', 'key', 'flag' or 'relation', not"},
        {"group list(link: link)", "mine:1: group 'list' has other parameters"},
        {IN_GROUP "relation r(v) = nxt(v, v)",
         "mine:3: no relation 'nxt' is defined here; did you mean 'next'?"},
        {IN_GROUP "relation r(v) = r(v)", "mine:3: no relation 'r'"},
        {IN_GROUP "relation r(v) =\nnext(v)", "mine:4: 'next' takes two arguments"},
        {IN_GROUP "relation r(v) = next(v, w)", "mine:3: 'w' is neither a parameter nor"},
        {IN_GROUP "relation r(v) = forall w: key(v, w)", "mine:3: a quantifier must range"},
        {IN_GROUP "relation r(v) = (next(v, v)\n", "mine:3: expected ')' before the statement"},
        {IN_GROUP "relation r(v) = next(v, v) next", "mine:3: expected a new statement, not"},
        {IN_GROUP "relation r(a, b, c) = true", "mine:3: a relation has one or two arguments"},
        {IN_GROUP "relation r(a, a) = true", "mine:3: both parameters have one name"},
        {IN_GROUP "relation r(v) = true [splits]", "mine:3: 'splits' is no attribute of a unary"},
        {IN_GROUP "relation r(a, b) = next(a, b) [tree]", "mine:3: 'tree', 'acyclic' and"},
        {IN_GROUP "relation r(a, b) = key*(a, b)", "mine:3: the steps of a closure must follow"},
        {IN_GROUP "relation r(v) = !next*(v, v)", "mine:3: a closure must be the whole"},
        {IN_GROUP "relation r(v) = valid(key, v)", "mine:3: 'valid' takes a link"},
        {IN_GROUP "relation next(a, b) = true", "mine:3: 'next' is already defined here"},
        {IN_GROUP "core mine(v)", "mine:3: a relation needs a definition"},
        {IN_GROUP "use g(next, key)", "mine:3: group 'g' uses itself"},
        {IN_GROUP "use lists(next)", "mine:3: there is no group 'lists'"},
        {IN_GROUP "use list(key)", "mine:3: 'key' is not a link"},
        {IN_GROUP "contract list(p) = true", "mine:3: there is already a contract 'list'"},
        {IN_GROUP "rule a = b;", "mine:3: stray ';'"},
        {IN_GROUP "rule \xc3\xa9", "mine:3: stray byte 0xc3"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_error(cases[i][0], cases[i][1]);
}
END_TEST

static void expect_error_of_repeats(const char *start, const char *repeated, unsigned count,
                                    const char *expected)
{
    struct text source = {0};
    text_format(&source, "group g(next: link) %s", start);
    for (unsigned i = 0; i < count; i++)
        text_format(&source, "%s%s%.0u%s", repeated, *start ? "" : " r", *start ? 0 : i + 1,
                    *start ? "" : "(v) = next(v, v)");
    expect_error(text_string(&source), expected);
    text_free(&source);
}

START_TEST(limits_are_refused)
{
    expect_error_of_repeats("rule ", "(", 500, "mine:1: a formula nests more than 32 deep");
    expect_error_of_repeats("rule ", "!", 5000, "mine:1: a statement has at most 1000 tokens");
    expect_error_of_repeats("rule ", "v", 200, "mine:1: a name is longer than 100 characters");
    expect_error_of_repeats("", " relation", 70, "mine:1: this needs more than 64 relations");
    expect_error_of_repeats("", " define", 300, "mine:1: a group has at most 256 statements");
}
END_TEST

TEST_SUITE("shape formulas", simplified_and_compiled_formulas_keep_their_truth_tables,
           the_shipped_file_is_whole_and_well_formed, errors_name_their_line_and_cause,
           limits_are_refused)
