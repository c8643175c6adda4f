/* Seeded properties of the alias lattices. States are built by random operations, and judged by
 * what they answer about every short access path rather than by the join that is under test. */
#include "alias/filter.h"
#include "alias/join.h"
#include "alias/memory.h"
#include "alias/query.h"
#include "suite.h"

#include <string.h>

enum {
    TRIALS = 600,
    VARIABLES = 4,
    OBJECTS = 3,
    PATHS = 3 * VARIABLES + OBJECTS + 1,
};

static const struct ir_type pointer = {IR_POINTER, 64, false};

struct world {
    struct ir_unit *unit;
    struct alias_program program;
    struct alias_session session;
    struct alias_frame frame;
    const struct alias_object *objects[OBJECTS], *site;
    uint64_t seed;
};

static void open_world(struct world *world, uint64_t seed)
{
    static const struct model *const no_models[1];
    *world = (struct world){.unit = ir_unit_new("test.c", 8), .seed = seed};
    struct ir_function *function =
        ir_add_function(world->unit, ir_add_symbol(world->unit, "f", IR_FUNCTION));
    alias_program_init(&world->program, &(struct alias_input){world->unit, no_models, NULL, 0, 2});
    alias_session_init(&world->session, &world->program, &alias_thorough, function);
    world->frame.session = &world->session;
    for (uint32_t i = 0; i < OBJECTS; i++) {
        VECTOR_PUSH(&world->unit->arena, &function->locals, {.size = 16});
        world->objects[i] = alias_local_object(&world->session, 0, function, i);
    }
    world->site = alias_heap_object(&world->session, 0, function, 0, 16);
}

static void close_world(struct world *world)
{
    alias_session_free(&world->session);
    alias_program_free(&world->program);
    ir_unit_free(world->unit);
}

static struct alias_targets random_targets(struct world *world)
{
    struct alias_target items[4];
    uint32_t count = test_random(&world->seed, 5);
    for (uint32_t i = 0; i < count; i++) {
        int64_t low = test_random(&world->seed, 24);
        items[i] = (struct alias_target){world->objects[test_random(&world->seed, OBJECTS)],
                                         {low - 4, low - 4 + test_random(&world->seed, 8)}};
    }
    struct alias_targets targets = {
        .numbers = test_random(&world->seed, 2) ? ALIAS_NO_NUMBERS : (struct alias_range){0, 0},
        .reach = test_random(&world->seed, 4) ? 0 : 1 | test_random(&world->seed, 16),
        .is_undefined = !test_random(&world->seed, 6),
    };
    return alias_targets_listing(&world->session.arena, targets, items, count);
}

static bool holds(const struct alias_targets *targets, const struct alias_object *object,
                  int64_t offset)
{
    for (uint32_t i = 0; i < targets->count; i++)
        if (targets->items[i].object == object &&
            alias_range_has(targets->items[i].offsets, offset))
            return true;
    return targets->reach & object->bit;
}

START_TEST(targets_form_a_lattice)
{
    struct world world;
    open_world(&world, 1);
    struct arena *arena = &world.session.arena;
    for (int trial = 0; trial < TRIALS; trial++) {
        struct alias_targets a = random_targets(&world), b = random_targets(&world);
        struct alias_targets join = alias_targets_join(arena, a, b);
        struct alias_targets swapped = alias_targets_join(arena, b, a);
        struct alias_targets again = alias_targets_join(arena, a, a);
        struct alias_targets wide = alias_targets_widen(arena, a, b);
        struct alias_targets meet = alias_targets_meet(arena, a, b, 0);
        ck_assert(alias_targets_include(&join, &a) && alias_targets_include(&join, &b));
        ck_assert(alias_targets_include(&join, &swapped) && alias_targets_include(&swapped, &join));
        ck_assert(alias_targets_include(&a, &again) && alias_targets_include(&wide, &join));
        for (int place = 0; place < OBJECTS * 32; place++) {
            const struct alias_object *object = world.objects[place / 32];
            int64_t offset = place % 32 - 4;
            bool in_a = holds(&a, object, offset), in_b = holds(&b, object, offset);
            ck_assert(holds(&join, object, offset) == (in_a || in_b));
            ck_assert(holds(&meet, object, offset) || !in_a || !in_b);
        }
    }
    close_world(&world);
}

START_TEST(widening_settles)
{
    struct world world;
    open_world(&world, 2);
    struct arena *arena = &world.session.arena;
    for (int trial = 0; trial < TRIALS; trial++) {
        struct alias_targets targets = random_targets(&world), next;
        int64_t step = (int64_t)test_random(&world.seed, 9) - 4;
        for (int round = 0;; round++) {
            next = alias_targets_move(arena, targets, (struct alias_range){step, step});
            if (alias_targets_include(&targets, &next))
                break;
            ck_assert_int_lt(round, 4);
            targets = alias_targets_widen(arena, targets, next);
        }
    }
    close_world(&world);
}

static struct alias_value variable(const struct alias_state *state, uint32_t number)
{
    return alias_find_label(state, number)->value;
}

static struct alias_access field(struct alias_value base, uint32_t number)
{
    return (struct alias_access){.address = alias_plus(base, 8 * number), .size = 8};
}

/* One transfer function, which `seed` picks. Every pointer is null or the start of an object. */
static void operate(struct world *world, struct alias_state *state, uint64_t seed)
{
    if (!state->is_reached)
        return;
    struct alias_session *session = &world->session;
    uint32_t to = test_random(&seed, VARIABLES), kind = test_random(&seed, 12);
    struct alias_value a = variable(state, to), b = variable(state, test_random(&seed, VARIABLES));
    struct alias_access access = field(a, test_random(&seed, 2));
    if (kind < 2) {
        uint32_t object = test_random(&seed, OBJECTS + 1);
        alias_set_label(state, to,
                        (struct alias_value){object < OBJECTS ? world->objects[object]->id : 0, 0});
    } else if (kind == 2) {
        alias_set_label(state, to, b);
    } else if (kind == 3) {
        alias_allocate(session, state, world->site);
        alias_set_label(state, to, (struct alias_value){world->site->id, 0});
    } else if (kind < 6) {
        alias_assume(session, state, kind == 4 ? IR_EQUAL : IR_NOT_EQUAL, pointer, a, b);
    } else {
        alias_assume_valid(session, state, a, 0, 16);
        access.address = alias_resolve(state, access.address);
        if (state->is_reached && kind < 8)
            alias_set_label(state, test_random(&seed, VARIABLES),
                            alias_load(session, state, &access, pointer));
        else if (state->is_reached)
            alias_store(session, state, &access, pointer, b);
    }
}

static void operate_randomly(struct world *world, struct alias_state *state, uint32_t most)
{
    for (uint32_t count = test_random(&world->seed, most); count > 0; count--)
        operate(world, state, test_random(&world->seed, UINT32_MAX));
}

/* Two states that part from a common one, as at the end of an if statement. */
static void random_states(struct world *world, struct alias_state *a, struct alias_state *b)
{
    alias_state_reset(a);
    for (uint32_t i = 0; i < VARIABLES; i++)
        alias_set_label(a, i, alias_unknown(a, pointer));
    operate_randomly(world, a, 10);
    alias_state_assign(b, a);
    operate_randomly(world, a, 6);
    operate_randomly(world, b, 6);
}

struct answers {
    uint8_t of[PATHS][PATHS];
};

static struct answers answers_of(struct world *world, const struct alias_state *state)
{
    struct answers answers;
    memset(&answers, ALIAS_UNREACHED, sizeof answers);
    if (!state->is_reached)
        return answers;
    struct alias_state copy = {0};
    alias_state_assign(&copy, state);
    struct alias_value values[PATHS] = {0};
    for (uint32_t i = 0; i < 3 * VARIABLES; i++) {
        struct alias_access access = field(variable(&copy, i / 3), i % 3 / 2);
        const struct alias_cell *cell = alias_find_cell(&copy, access.address, access.size);
        values[i] = i % 3 == 0 ? access.address
                    : cell     ? cell->value
                               : alias_new_value(&copy, alias_undefined());
    }
    for (uint32_t i = 0; i < OBJECTS; i++)
        values[3 * VARIABLES + i].base = world->objects[i]->id;
    for (uint32_t i = 0; i < PATHS * PATHS; i++)
        answers.of[i / PATHS][i % PATHS] =
            alias_compare(&world->frame, &copy, values[i / PATHS], values[i % PATHS], NULL);
    alias_state_free(&copy);
    return answers;
}

/* Whether `part` knows all that `whole` does. Adds up how much that is. */
static bool covers(struct world *world, const struct alias_state *whole,
                   const struct alias_state *part, uint32_t *known)
{
    struct answers weak = answers_of(world, whole), strong = answers_of(world, part);
    for (uint32_t i = 0; part->is_reached && i < PATHS * PATHS; i++) {
        uint8_t answer = weak.of[i / PATHS][i % PATHS];
        /* "No" is about locations, and null points to none. */
        bool has_null = strong.of[i / PATHS][PATHS - 1] == ALIAS_MUST ||
                        strong.of[i % PATHS][PATHS - 1] == ALIAS_MUST;
        bool is_about_null = i / PATHS == PATHS - 1 || i % PATHS == PATHS - 1;
        if (answer == ALIAS_NO && has_null && !is_about_null)
            continue;
        if (answer != ALIAS_MAY && answer != strong.of[i / PATHS][i % PATHS])
            return false;
        *known += answer == ALIAS_MUST && i / PATHS != i % PATHS;
    }
    return true;
}

static void join_into(struct world *world, struct alias_state *join, const struct alias_state *a,
                      const struct alias_state *b, enum alias_join_kind kind)
{
    alias_state_assign(join, a);
    alias_state_join(&world->session, join, b, kind);
}

static void free_states(struct alias_state *states, size_t count)
{
    for (size_t i = 0; i < count; i++)
        alias_state_free(&states[i]);
}

START_TEST(join_is_a_commutative_idempotent_upper_bound)
{
    struct world world;
    open_world(&world, 3);
    struct alias_state states[4] = {0}, *a = states, *b = a + 1, *join = a + 2, *other = a + 3;
    uint32_t known = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        random_states(&world, a, b);
        join_into(&world, join, a, b, ALIAS_JOIN);
        ck_assert_msg(covers(&world, join, a, &known) && covers(&world, join, b, &known),
                      "trial %d: no upper bound", trial);
        join_into(&world, other, b, a, ALIAS_JOIN);
        ck_assert_msg(covers(&world, join, other, &known) && covers(&world, other, join, &known),
                      "trial %d: not commutative", trial);
        join_into(&world, other, a, a, ALIAS_JOIN);
        ck_assert_msg(covers(&world, a, other, &known) && covers(&world, other, a, &known),
                      "trial %d: not idempotent", trial);
        join_into(&world, other, a, b, ALIAS_WIDEN);
        ck_assert_msg(covers(&world, other, join, &known), "trial %d: widens too little", trial);
        /* The first join only drops what no label leads to. */
        alias_state_join(&world.session, join, join, ALIAS_JOIN);
        ck_assert_msg(!alias_state_join(&world.session, join, b, ALIAS_JOIN),
                      "trial %d: grows again", trial);
    }
    ck_assert_uint_gt(known, 10 * TRIALS);
    free_states(states, COUNT_OF(states));
    close_world(&world);
}

START_TEST(transfer_is_monotone)
{
    struct world world;
    open_world(&world, 4);
    struct alias_state states[3] = {0}, *small = states, *other = small + 1, *large = small + 2;
    uint32_t known = 0;
    for (int trial = 0; trial < 4 * TRIALS; trial++) {
        random_states(&world, small, other);
        join_into(&world, large, small, other, ALIAS_JOIN);
        uint64_t operation = test_random(&world.seed, UINT32_MAX);
        operate(&world, small, operation);
        operate(&world, large, operation);
        ck_assert_msg(covers(&world, large, small, &known), "trial %d: not monotone", trial);
    }
    ck_assert_uint_gt(known, 4 * TRIALS);
    free_states(states, COUNT_OF(states));
    close_world(&world);
}

TEST_SUITE("alias lattice", targets_form_a_lattice, widening_settles,
           join_is_a_commutative_idempotent_upper_bound, transfer_is_monotone)
