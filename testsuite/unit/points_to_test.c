/* Soundness against execution. A program is run while it is generated, on memory whose bytes
 * remember which pointer they are part of. Every address that turns up must be in its value's set,
 * under each budget and with contexts. */
#include "ir_fixture.h"
#include "points_to/must.h"

enum {
    PROGRAMS = 150,
    STEPS = 90,
    GLOBALS = 5,
    MOST_OBJECTS = 9,
    SIZE = 48,
    WORD = 8,
    MOST_POINTERS = 2 * STEPS,
};

/* Objects count from 1; 0 is no address. */
struct address {
    int object, offset;
};

struct byte {
    struct address address;
    int position;
};

struct write {
    uint32_t line;
    int object;
};

struct machine {
    uint64_t seed;
    struct text source;
    struct byte memory[MOST_OBJECTS + 1][SIZE];
    bool has_escaped[MOST_OBJECTS + 1];
    int pointer_count, temporaries;
    struct address pointers[MOST_POINTERS]; /* the values p0, p1, ... */
    VECTOR_OF(struct write) writes;         /* by calls, each on a line of its own */
};

static int pick(struct machine *machine, int bound)
{
    return (int)test_random(&machine->seed, (uint32_t)bound);
}

/* Begins the definition of a new pointer. */
static void define(struct machine *machine, struct address address)
{
    text_format(&machine->source, "%%p%d:ptr = ", machine->pointer_count);
    machine->pointers[machine->pointer_count++] = address;
}

static void store(struct machine *machine, struct address at, struct address stored)
{
    for (int i = 0; i < WORD; i++)
        machine->memory[at.object][at.offset + i] = (struct byte){stored, i};
}

static struct address load(const struct machine *machine, struct address at)
{
    const struct byte *bytes = &machine->memory[at.object][at.offset];
    for (int i = 0; i < WORD; i++)
        if (bytes[i].position != i || bytes[i].address.object != bytes->address.object ||
            bytes[i].address.offset != bytes->address.offset)
            return (struct address){0, 0};
    return bytes->address;
}

/* Somewhere in the pointer's object with room for `size` bytes; now and then unaligned. */
static struct address near(struct machine *machine, struct address address, int size)
{
    address.offset = pick(machine, SIZE - size + 1);
    if (pick(machine, 8))
        address.offset -= address.offset % WORD;
    return address;
}

static uint32_t note_write(struct machine *machine, int object)
{
    VECTOR_PUSH(NULL, &machine->writes, {machine->writes.count + 1, object});
    return machine->writes.count;
}

/* Unknown code walks from its argument, stores one pointer that it holds and returns another. */
static void call_unknown(struct machine *machine, int argument)
{
    struct address held = machine->pointers[argument], at;
    machine->has_escaped[held.object] = true;
    struct address found = load(machine, near(machine, held, WORD));
    held = found.object ? found : held;
    machine->has_escaped[held.object] = true;
    do
        at = near(machine, (struct address){1 + pick(machine, MOST_OBJECTS), 0}, WORD);
    while (!machine->has_escaped[at.object]);
    store(machine, at, near(machine, held, 1));
    define(machine, at);
    text_format(&machine->source, "call @foreign, %%p%d !%u\n", argument,
                note_write(machine, at.object));
}

static void copy_bytes(struct machine *machine, int to, int from, bool one_by_one)
{
    struct address a = machine->pointers[to], b = machine->pointers[from];
    int room = SIZE - (a.offset > b.offset ? a.offset : b.offset), size = 1 + pick(machine, room);
    if (a.object == b.object)
        return;
    memcpy(&machine->memory[a.object][a.offset], &machine->memory[b.object][b.offset],
           size * sizeof(struct byte));
    if (!one_by_one)
        text_format(&machine->source, "call @memcpy, %%p%d, %%p%d, %d !%u\n", to, from, size,
                    note_write(machine, a.object));
    for (int i = 0; one_by_one && i < size; i++, machine->temporaries++)
        text_format(&machine->source,
                    "%%t%d:u8 = load %%p%d offset %d\nstore.u8 %%p%d, %%t%d offset %d\n",
                    machine->temporaries, from, i, to, machine->temporaries, i);
}

static void move_pointer(struct machine *machine, int from)
{
    struct text *source = &machine->source;
    struct address old = machine->pointers[from], new = near(machine, old, 1);
    int distance = new.offset - old.offset, t = machine->temporaries++, way = pick(machine, 8);
    if (way == 0) {
        text_format(source, "%%t%d:u64 = convert.ptr %%p%d\n%%u%d:u64 = add %%t%d, %d\n", t, from,
                    t, t, distance);
        define(machine, new);
        text_format(source, "convert.u64 %%u%d\n", t);
    } else if (way == 1 && distance) { /* %n is 1 */
        text_format(source, "%%t%d:u64 = mul %%n, %d\n", t, distance);
        define(machine, new);
        text_format(source, "offset %%p%d, %%t%d\n", from, t);
    } else {
        define(machine, new);
        text_format(source, "offset %%p%d, %d%s\n", from, distance, way % 2 ? "" : " field \"f\"");
    }
}

static void step(struct machine *machine)
{
    struct text *source = &machine->source;
    int a = pick(machine, machine->pointer_count), b = pick(machine, machine->pointer_count);
    struct address first = machine->pointers[a], at = near(machine, first, WORD);
    int choice = pick(machine, 40);
    if (choice < 8) {
        store(machine, at, machine->pointers[b]);
        text_format(source, "store.ptr %%p%d, %%p%d offset %d\n", a, b, at.offset - first.offset);
    } else if (choice < 28) {
        if (!load(machine, at).object)
            return;
        define(machine, load(machine, at));
        text_format(source, "load %%p%d offset %d\n", a, at.offset - first.offset);
    } else if (choice < 33) {
        move_pointer(machine, a);
    } else if (choice < 35) {
        copy_bytes(machine, a, b, choice == 33);
    } else if (choice < 38 && first.offset + WORD <= SIZE) {
        store(machine, first, machine->pointers[b]);
        text_format(source, "%%t%d:ptr = load @hook\n", machine->temporaries);
        define(machine, machine->pointers[b]);
        text_format(source, "call %%t%d, %%p%d, %%p%d !%u\n", machine->temporaries++, a, b,
                    note_write(machine, first.object));
    } else if (choice == 38 && machine->seed % 3 == 0) {
        call_unknown(machine, a);
    }
}

static void generate(struct machine *machine)
{
    struct text *source = &machine->source;
    text_add(source, "phial-ir 1\nfunction @put static defined\nfunction @inner static defined\n"
                     "function @malloc system\nfunction @memcpy system\n"
                     "variable @hook static defined size 8\ninitial @hook 0:8 @put\n");
    for (int i = 1; i <= GLOBALS; i++)
        text_format(source, "variable @g%d static defined size %d\n", i, SIZE);
    text_add(source, "define @inner(%at:ptr, %x:ptr):ptr\nb0:\nstore.ptr %at, %x\nreturn %x\nend\n"
                     "define @put(%at:ptr, %x:ptr):ptr\nb0:\n"
                     "%y:ptr = call @inner, %at, %x\nreturn %y\nend\n"
                     "define @run(%n:u64)\nb0:\n");
    for (int i = 1; i <= MOST_OBJECTS; i++) {
        define(machine, (struct address){i, 0});
        if (i <= GLOBALS)
            text_format(source, "copy @g%d\n", i);
        else
            text_format(source, "call @malloc, %d\n", SIZE);
    }
    for (int i = 0; i < STEPS; i++)
        step(machine);
    text_add(source, "return\nend\n");
}

struct solved {
    struct arena arena;
    const struct machine *machine;
    const struct ir_function *run;
    const struct points_to *points_to;
};

static struct points_to_access byte_at(struct solved *solved, int pointer, int offset)
{
    const char *name = string_format(&solved->arena, "p%d", pointer);
    return (struct points_to_access){solved->run, fixture_value(solved->run, name), offset, 1};
}

/* Returns how many pointers were told apart from an object that they do not point to. */
static int check_solution(struct solved *solved, const struct model *const *models)
{
    const struct machine *machine = solved->machine;
    const struct points_to *points_to = solved->points_to;
    const struct ir_operand *certain =
        must_points_to(&solved->arena, points_to, models, solved->run);
    int separated = 0;
    for (int i = 0; i < machine->pointer_count; i++) {
        struct address real = machine->pointers[i];
        struct points_to_access pointer = byte_at(solved, i, 0);
        struct points_to_access start = byte_at(solved, real.object - 1, real.offset);
        points_to_location_vector targets = {0};
        points_to_targets(points_to, solved->run, pointer.address, &targets);
        ck_assert_msg(targets.count && points_to_may_alias(points_to, pointer, start), "p%d", i);
        separated += !points_to_may_alias(points_to, pointer,
                                          byte_at(solved, real.object % MOST_OBJECTS, real.offset));
        struct ir_operand must = certain[pointer.address.index],
                          base = certain[start.address.index];
        ck_assert(must.kind == IR_UNKNOWN || (must.kind == base.kind && must.index == base.index &&
                                              must.number == real.offset));
        VECTOR_FREE(&targets);
    }
    return separated;
}

static void check_writes(struct solved *solved, const struct ir_unit *unit)
{
    for (uint32_t i = 0; i < solved->run->instructions.count; i++) {
        uint32_t line = unit->positions.items[solved->run->instructions.items[i].place].line;
        if (!line)
            continue;
        struct points_to_access object =
            byte_at(solved, solved->machine->writes.items[line - 1].object - 1, 0);
        object.size = SIZE;
        ck_assert(
            points_to_call_affects(solved->points_to, solved->run, i, POINTS_TO_WRITES, object));
    }
}

START_TEST(every_address_of_a_run_is_in_its_set)
{
    static const struct points_to_options settings[] = {
        {.step_budget = POINTS_TO_NO_BUDGET},
        {.step_budget = 0},
        {.step_budget = 400},
        {.step_budget = 1},
        {.call_site_contexts = true},
        {.call_site_contexts = true, .step_budget = 900},
    };
    struct models *library = models_new();
    int separated = 0, precisions = 0;
    for (int program = 0; program < PROGRAMS; program++) {
        struct machine machine = {.seed = (uint64_t)program};
        generate(&machine);
        struct ir_unit *unit = fixture_parse(text_string(&machine.source));
        struct solved solved = {.machine = &machine, .run = VECTOR_LAST(&unit->functions)};
        const struct model **models =
            models_bind(library, unit, &solved.arena, &(string_vector){0});
        for (size_t i = 0; i < COUNT_OF(settings); i++) {
            struct points_to *points_to = points_to_solve(unit, models, settings[i]);
            solved.points_to = points_to;
            separated += check_solution(&solved, models);
            check_writes(&solved, unit);
            precisions |= 1 << points_to_statistics(points_to).precision;
            points_to_free(points_to);
        }
        arena_free(&solved.arena);
        ir_unit_free(unit);
        text_free(&machine.source);
        VECTOR_FREE(&machine.writes);
    }
    models_free(library);
    /* Neither "may" to everything nor a budget that is never hit would do. */
    ck_assert_int_gt(separated, 20 * PROGRAMS);
    ck_assert_int_eq(precisions | 1 << POINTS_TO_COARSENED, 15);
}

static bool stands_for(struct points_to_location location, int64_t offset)
{
    return location.stride ? (offset - location.offset) % location.stride == 0
                           : offset == location.offset;
}

START_TEST(locations_cover_the_offsets_that_they_stand_for)
{
    const struct points_to_object object = {.extent = 100};
    uint64_t seed = 1;
    for (int round = 0; round < 5000; round++) {
        struct points_to_location at[2], words[LOCATION_MOST_WORDS];
        int64_t real[2], sizes[2];
        for (int i = 0; i < 2; i++) {
            uint32_t stride = test_random(&seed, 2) * test_random(&seed, 25);
            int64_t offset = (int64_t)test_random(&seed, 130) - 20;
            at[i] = location_moved(&object, (struct points_to_location){1, 8, 0}, offset, stride);
            real[i] = 8 + offset + stride * test_random(&seed, 4);
            sizes[i] = 1 + test_random(&seed, 16);
            ck_assert(stands_for(at[i], real[i]));
        }
        bool overlap = real[0] < real[1] + sizes[1] && real[1] < real[0] + sizes[0];
        bool may = location_overlap(at[0], sizes[0], at[1], sizes[1]);
        ck_assert(at[0].stride || at[1].stride ? may || !overlap : may == overlap);
        bool is_covered = false;
        int64_t last_word = (real[0] + sizes[0] - 1) & -WORD;
        for (uint32_t i = location_words(at[0], sizes[0], WORD, words); i-- > 0;)
            is_covered |= stands_for(words[i], last_word);
        ck_assert(is_covered);
    }
}

TEST_SUITE("points_to", every_address_of_a_run_is_in_its_set,
           locations_cover_the_offsets_that_they_stand_for)
