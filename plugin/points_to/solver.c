/* Finds the least solution of the constraints by difference propagation (Pearce, Kelly and Hankin):
 * a node passes on only the targets that are new since its last turn.
 *
 * The work can be cubic, so there is a budget. Past it, sets that hold `?` stop passing on escaped
 * objects, which changes no answer about aliasing, and a huge set is made to escape and so shrinks
 * to `?`. Far past it that befalls all but small sets, which bounds what is left. */
#include "points_to/solution.h"

enum {
    LEAST_BUDGET = 100000,
    STEPS_FOR_EACH_CONSTRAINT = 8,
    EXTRA_STEPS_FOR_EACH = 16, /* of the first constraints, since small units can afford it */
    CONSTRAINTS_WITH_EXTRA = 30000,
    CONTEXT_FACTOR = 32,
    FAR_OVER_FACTOR = 3,
    LARGEST_SET_OVER_BUDGET = 1024,
    LARGEST_SET_FAR_OVER = 16,
    MOST_PLACES_IN_OBJECT = 48,
    COLLAPSE_INTERVAL = 4, /* steps for each node and edge between searches for cycles */
};

/* Inserts the `missing` words of `more` that `set` lacks, from the back. */
static void insert_words(struct arena *arena, struct bitset *set, const struct bitset *more,
                         uint32_t missing)
{
    uint32_t end = set->count;
    VECTOR_RESERVE(arena, set, end + missing);
    set->count += missing;
    for (const struct bitset_word *word = more->items + more->count; missing;) {
        word--;
        for (; end && set->items[end - 1].position > word->position; end--)
            set->items[end - 1 + missing] = set->items[end - 1];
        if (!end || set->items[end - 1].position != word->position)
            set->items[end + --missing] = *word;
    }
}

void solver_merge(struct arena *arena, struct bitset *set, const struct bitset *more,
                  struct bitset *fresh)
{
    uint32_t missing = 0, at = 0;
    for (uint32_t i = 0; i < more->count; i++) {
        struct bitset_word word = more->items[i];
        if (at < set->count && set->items[at].position < word.position)
            at = bitset_search(set, at + 1, set->count, word.position);
        if (at < set->count && set->items[at].position == word.position) {
            word.bits &= ~set->items[at].bits;
            set->items[at++].bits |= word.bits;
        } else {
            missing++;
        }
        if (fresh && word.bits)
            fresh->items[fresh->count++] = word;
    }
    if (missing)
        insert_words(arena, set, more, missing);
}

static void schedule(struct points_to *points_to, uint32_t node, const struct bitset *fresh)
{
    struct node *state = &points_to->nodes.items[node];
    solver_merge(&points_to->arena, &state->pending, fresh, NULL);
    if (!state->is_queued) {
        state->is_queued = true;
        VECTOR_PUSH(NULL, &points_to->queue, node);
    }
}

/* `node` is not a merged one. If it leads nowhere it needs no turn: a new edge carries it all. */
static void include(struct points_to *points_to, uint32_t node, const struct bitset *more)
{
    struct node *state = &points_to->nodes.items[node];
    points_to->statistics.steps += more->count;
    points_to->fresh.count = 0;
    VECTOR_RESERVE(NULL, &points_to->fresh, more->count);
    solver_merge(&points_to->arena, &state->targets, more, &points_to->fresh);
    if (points_to->fresh.count && (state->uses.count || state->successors.count))
        schedule(points_to, node, &points_to->fresh);
}

static void include_one(struct points_to *points_to, uint32_t node, uint32_t location)
{
    struct bitset_word word = {(uint64_t)1 << location % 64, location / 64};
    include(points_to, solution_find(points_to, node), &(struct bitset){&word, 1, 1});
}

void solver_add_edge(struct points_to *points_to, uint32_t from, uint32_t to)
{
    if (from == IR_NONE || to == IR_NONE)
        return;
    if (from == CONSTRAINT_UNKNOWN) {
        include_one(points_to, to, UNKNOWN_LOCATION);
        return;
    }
    from = solution_find(points_to, from);
    to = solution_find(points_to, to);
    struct node *source = &points_to->nodes.items[from];
    points_to->statistics.steps++;
    if (from == to || !bitset_add(&points_to->arena, &source->successors, to))
        return;
    points_to->edge_count++;
    if (source->targets.count)
        include(points_to, to, &source->targets);
}

uint32_t solver_add_nodes(struct points_to *points_to, uint32_t count)
{
    uint32_t first = points_to->nodes.count;
    VECTOR_RESERVE(NULL, &points_to->nodes, first + count);
    for (uint32_t node = first; node < first + count; node++)
        points_to->nodes.items[node] = (struct node){.parent = node};
    points_to->nodes.count += count;
    return first;
}

uint32_t solver_add_object(struct points_to *points_to, struct points_to_object object)
{
    VECTOR_PUSH(NULL, &points_to->objects, {.object = object, .body = IR_NONE});
    return points_to->objects.count - 1;
}

static void mark_escaped(struct points_to *points_to, uint32_t location)
{
    points_to->escaped_locations.items[location / 64] |= (uint64_t)1 << location % 64;
}

uint32_t solver_location(struct points_to *points_to, struct points_to_location location)
{
    uint64_t hash =
        hash_mix(hash_mix(0, location.object), (uint64_t)location.stride << 24 ^ location.offset);
    struct table_probe probe = table_probe(&points_to->location_index, hash);
    uint32_t id;
    while (table_next(&points_to->location_index, &probe, &id)) {
        const struct points_to_location *old = &points_to->locations.items[id].location;
        if (old->object == location.object && old->offset == location.offset &&
            old->stride == location.stride)
            return id;
    }
    id = points_to->locations.count;
    struct object_state *object = &points_to->objects.items[location.object];
    table_insert(&points_to->location_index, hash, id);
    VECTOR_PUSH(NULL, &points_to->locations, {location, IR_NONE, IR_NONE});
    VECTOR_PUSH(&points_to->arena, &object->locations, id);
    if (id % 64 == 0)
        VECTOR_PUSH(NULL, &points_to->escaped_locations, 0);
    if (object->has_escaped && id != UNKNOWN_LOCATION)
        mark_escaped(points_to, id);
    return id;
}

static bool is_far_over(const struct points_to_statistics *statistics)
{
    return statistics->steps / FAR_OVER_FACTOR > statistics->step_budget;
}

/* The location as a word of memory, joined to those that it overlaps. */
static struct location_state word_at(struct points_to *points_to, struct points_to_location at)
{
    if (at.stride > 1 && is_far_over(&points_to->statistics)) {
        at = (struct points_to_location){at.object, 0, 1};
        points_to->statistics.precision = POINTS_TO_WIDENED;
    }
    uint32_t id = solver_location(points_to, at);
    struct location_state *word = &points_to->locations.items[id];
    if (word->in != IR_NONE)
        return *word;
    word->in = solver_add_nodes(points_to, at.stride ? 2 : 1);
    word->out = word->in + (at.stride != 0);

    struct object_state *object = &points_to->objects.items[at.object];
    const index_vector *others = at.stride ? &object->locations : &object->strided_words;
    points_to->statistics.steps += others->count;
    VECTOR_EACH (index, others) {
        const struct location_state *other = &points_to->locations.items[*index];
        if (other->in != IR_NONE && location_overlap(at, 1, other->location, 1)) {
            solver_add_edge(points_to, word->in, other->out);
            solver_add_edge(points_to, other->in, word->out);
        }
    }
    if (at.stride)
        VECTOR_PUSH(&points_to->arena, &object->strided_words, id);
    return *word;
}

/* Makes `node` flow into the words at `location`, or out of them. */
static void connect(struct points_to *points_to, struct points_to_location location, int32_t size,
                    uint32_t node, bool is_store)
{
    struct points_to_location words[LOCATION_MOST_WORDS];
    uint32_t count = location_words(location, size, points_to->constraints.word_size, words);
    for (uint32_t i = 0; i < count; i++) {
        struct location_state word = word_at(points_to, words[i]);
        solver_add_edge(points_to, is_store ? node : word.out, is_store ? word.in : node);
    }
}

static void escape(struct points_to *points_to, uint32_t index)
{
    struct object_state *object = &points_to->objects.items[index];
    if (object->has_escaped)
        return;
    object->has_escaped = true;
    VECTOR_EACH (location, &object->locations)
        mark_escaped(points_to, *location);
    if (object->body != IR_NONE)
        calls_bind_unknown_caller(points_to, object->body);
    if (object->object.is_collapsed)
        return;
    struct location_state all = word_at(points_to, (struct points_to_location){index, 0, 1});
    solver_add_edge(points_to, all.out, CONSTRAINT_ESCAPED);
    if (object->object.is_writable)
        include_one(points_to, all.in, UNKNOWN_LOCATION);
}

static void lower_precision(struct points_to_statistics *statistics, enum points_to_precision to)
{
    if (statistics->precision < to)
        statistics->precision = to;
}

/* A cycle that adds a member's offset would walk through the whole object, so an object that
 * gathers too many places is taken as one from then on. */
static uint32_t move(struct points_to *points_to, struct points_to_location location,
                     struct use use)
{
    struct object_state *object = &points_to->objects.items[location.object];
    bool is_limited = points_to->options.step_budget != POINTS_TO_NO_BUDGET;
    uint32_t known = points_to->locations.count;
    if (is_limited && object->moves == MOST_PLACES_IN_OBJECT) {
        points_to->statistics.crowded_objects += !object->is_crowded;
        object->is_crowded = true;
        lower_precision(&points_to->statistics, POINTS_TO_COARSENED);
        use.amount = 1;
    }
    uint32_t id = solver_location(
        points_to, location_moved(&object->object, location, use.offset, use.amount));
    object->moves += id == known && !object->is_crowded;
    return id;
}

static void apply(struct points_to *points_to, struct use use, uint32_t target)
{
    struct points_to_location location = points_to->locations.items[target].location;
    const struct points_to_object *object = &points_to->objects.items[location.object].object;
    points_to->statistics.steps++;
    switch (use.kind) {
    case USE_MOVE:
        include_one(points_to, use.other,
                    location.stride == 1 ? target : move(points_to, location, use));
        break;
    case USE_LOAD:
        if (target == UNKNOWN_LOCATION)
            include_one(points_to, use.other, UNKNOWN_LOCATION);
        else if (!object->is_collapsed)
            connect(points_to, location_moved(object, location, use.offset, 0), use.amount,
                    use.other, false);
        break;
    case USE_STORE:
        if (target == UNKNOWN_LOCATION)
            solver_add_edge(points_to, use.other, CONSTRAINT_ESCAPED);
        else if (object->is_writable)
            connect(points_to, location_moved(object, location, use.offset, 0), use.amount,
                    use.other, true);
        break;
    case USE_CALL:
        calls_bind(points_to, use.other, location.object);
        break;
    default:
        escape(points_to, location.object);
    }
}

/* Any node but CONSTRAINT_UNKNOWN gets its uses before its first turn. */
void solver_add_use(struct points_to *points_to, uint32_t node, struct use use)
{
    struct node *state = &points_to->nodes.items[node];
    if (node == CONSTRAINT_UNKNOWN) {
        apply(points_to, use, UNKNOWN_LOCATION);
        return;
    }
    if (!state->uses.count && state->targets.count)
        schedule(points_to, node, &state->targets);
    VECTOR_PUSH(&points_to->arena, &state->uses, use);
}

static struct points_to_location place_in(const struct points_to *points_to, uint32_t object,
                                          struct constraint constraint)
{
    return location_moved(&points_to->objects.items[object].object,
                          (struct points_to_location){object, 0, 0}, constraint.offset,
                          constraint.stride);
}

void solver_add_constraint(struct points_to *points_to, struct constraint constraint)
{
    uint32_t to = constraint.to, from = constraint.from;
    int32_t offset = constraint.offset;
    switch (constraint.kind) {
    case CONSTRAINT_ADDRESS:
        include_one(points_to, to,
                    solver_location(points_to, place_in(points_to, from, constraint)));
        break;
    case CONSTRAINT_COPY:
        solver_add_edge(points_to, from, to);
        break;
    case CONSTRAINT_MOVE:
        solver_add_use(points_to, from, (struct use){USE_MOVE, to, offset, constraint.stride});
        break;
    case CONSTRAINT_LOAD:
        solver_add_use(points_to, from, (struct use){USE_LOAD, to, offset, constraint.size});
        break;
    case CONSTRAINT_STORE:
        solver_add_use(points_to, to, (struct use){USE_STORE, from, offset, constraint.size});
        break;
    default:
        connect(points_to, place_in(points_to, to, constraint), constraint.size, from, true);
    }
}

void solver_drop_escaped(const struct points_to *points_to, struct bitset *set)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < set->count; i++) {
        struct bitset_word word = set->items[i];
        word.bits &= ~points_to->escaped_locations.items[word.position];
        if (word.bits)
            set->items[kept++] = word;
    }
    set->count = kept;
}

static bool is_too_large(const struct points_to *points_to, const struct bitset *set)
{
    uint32_t largest =
        is_far_over(&points_to->statistics) ? LARGEST_SET_FAR_OVER : LARGEST_SET_OVER_BUDGET;
    return set->count > largest || (set->count > largest / 64 && bitset_size(set) > largest);
}

/* Trims what a node is about to pass on, as far as the budget demands. */
static void economise(struct points_to *points_to, uint32_t node, struct bitset *delta)
{
    uint32_t target;
    if (is_too_large(points_to, &points_to->nodes.items[node].targets)) {
        bool was_hidden = false;
        BITSET_EACH (target, delta) {
            uint32_t object = points_to->locations.items[target].location.object;
            was_hidden |= !points_to->objects.items[object].has_escaped;
            escape(points_to, object);
        }
        points_to->statistics.widened_sets += was_hidden;
        points_to->statistics.precision = POINTS_TO_WIDENED;
        include_one(points_to, node, UNKNOWN_LOCATION);
    }
    if (solution_has_unknown(&points_to->nodes.items[node].targets))
        solver_drop_escaped(points_to, delta);
}

static void take_turn(struct points_to *points_to, uint32_t node)
{
    struct bitset *delta = &points_to->delta;
    struct node *state = &points_to->nodes.items[node];
    state->is_queued = false;
    bitset_assign(NULL, delta, &state->pending);
    state->pending.count = 0;
    if (points_to->statistics.precision >= POINTS_TO_ABSORBED && node != CONSTRAINT_ESCAPED)
        economise(points_to, node, delta);
    if (!delta->count)
        return;

    uint32_t member;
    for (uint32_t i = 0; i < points_to->nodes.items[node].uses.count; i++) {
        struct use use = points_to->nodes.items[node].uses.items[i];
        BITSET_EACH (member, delta)
            apply(points_to, use, member);
    }
    const struct bitset *successors = &points_to->nodes.items[node].successors;
    BITSET_EACH (member, successors) {
        uint32_t successor = solution_find(points_to, member);
        if (successor != node)
            include(points_to, successor, delta);
    }
}

static uint64_t default_budget(uint64_t constraints)
{
    uint64_t first = constraints < CONSTRAINTS_WITH_EXTRA ? constraints : CONSTRAINTS_WITH_EXTRA;
    return LEAST_BUDGET + constraints * STEPS_FOR_EACH_CONSTRAINT + first * EXTRA_STEPS_FOR_EACH;
}

static void start(struct points_to *points_to)
{
    const struct constraints *constraints = &points_to->constraints;
    struct points_to_statistics *statistics = &points_to->statistics;
    statistics->constraints =
        constraints->inside.count + constraints->outside.count + constraints->operands.count;
    statistics->step_budget = points_to->options.step_budget;
    if (!statistics->step_budget)
        statistics->step_budget = default_budget(statistics->constraints) *
                                  (points_to->options.call_site_contexts ? CONTEXT_FACTOR : 1);

    VECTOR_RESERVE(NULL, &points_to->nodes, constraints->node_count / 4 * 5 + 64);
    solver_add_nodes(points_to, constraints->node_count);
    VECTOR_EACH (object, &constraints->objects)
        solver_add_object(points_to, *object);
    points_to->objects.items[POINTS_TO_UNKNOWN_OBJECT].has_escaped = true;
    solver_location(points_to, (struct points_to_location){POINTS_TO_UNKNOWN_OBJECT, 0, 1});
    solver_add_use(points_to, CONSTRAINT_ESCAPED, (struct use){.kind = USE_ESCAPE});
    VECTOR_EACH (constraint, &constraints->outside)
        solver_add_constraint(points_to, *constraint);
    calls_start(points_to);
}

void solver_run(struct points_to *points_to)
{
    struct points_to_statistics *statistics = &points_to->statistics;
    index_vector round = {0};
    uint32_t next_body = 0;
    start(points_to);
    uint64_t collapsed_at = statistics->steps;
    while (calls_build_instances(points_to) || points_to->queue.count ||
           calls_enter_uncalled(points_to, &next_body)) {
        calls_build_instances(points_to);
        if (statistics->steps - collapsed_at >
            COLLAPSE_INTERVAL * (points_to->nodes.count + points_to->edge_count)) {
            cycles_collapse(points_to);
            collapsed_at = statistics->steps;
        }
        index_vector emptied = {round.items, 0, round.capacity};
        round = points_to->queue;
        points_to->queue = emptied;
        VECTOR_EACH (node, &round) {
            if (statistics->steps > statistics->step_budget)
                lower_precision(statistics, POINTS_TO_ABSORBED);
            take_turn(points_to, *node);
            calls_build_instances(points_to);
        }
    }
    VECTOR_FREE(&round);
    statistics->nodes = points_to->nodes.count;
    statistics->locations = points_to->locations.count;
}
