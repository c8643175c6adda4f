#include "alias/memory.h"

#include "alias/numbers.h"

/* Sizes and offsets beyond this are not tracked, so that their sums cannot overflow. */
#define FARTHEST ((int64_t)1 << 60)

static bool is_near(int64_t bytes)
{
    return -FARTHEST < bytes && bytes < FARTHEST;
}

static bool is_zero(struct alias_value value)
{
    return !value.base && !value.offset;
}

static int64_t pointer_size(const struct alias_session *session)
{
    return session->program->input.unit->pointer_size;
}

/* The cell that says most of the bytes from `at`: a value that ends within `rest`, else a run. */
static const struct alias_cell *cell_from(const struct alias_state *state, struct alias_value at,
                                          int64_t rest)
{
    const struct alias_cell *run = NULL;
    VECTOR_EACH (cell, &state->cells) {
        if (cell->address.base != at.base)
            continue;
        int64_t inside = alias_minus(at.offset, cell->address.offset);
        if (cell->is_run && inside >= 0 && inside < cell->size)
            run = cell;
        else if (!inside && cell->size <= rest &&
                 (cell->type.kind == IR_POINTER || is_zero(cell->value)))
            return cell;
    }
    return run;
}

bool alias_peek(struct alias_session *session, const struct alias_state *state,
                struct alias_value address, int64_t size, struct ir_type type, bool is_run,
                struct alias_targets *contents)
{
    *contents = alias_numbers(ALIAS_NO_NUMBERS);
    for (int64_t done = 0; done < size;) {
        struct alias_value at = alias_plus(address, done);
        const struct alias_cell *cell = cell_from(state, at, size - done);
        session->steps += done > 0;
        if (!cell)
            return false;
        done += cell->size - alias_minus(at.offset, cell->address.offset);
        bool is_piece = !is_run && (done < size || !alias_same(at, address));
        if (!is_zero(cell->value) && (type.kind != IR_POINTER || is_piece))
            return false;
        *contents = alias_targets_join(&session->arena, *contents,
                                       alias_targets_of(session, state, cell->value));
    }
    return size > 0;
}

bool alias_peek_target(struct alias_session *session, const struct alias_state *state,
                       struct alias_target target, struct alias_targets *contents)
{
    int64_t size = pointer_size(session), end = target.object->size;
    struct alias_range at = alias_range_meet(
        target.offsets, (struct alias_range){0, end >= 0 ? end - size : INT64_MAX});
    return is_near(at.high) && !alias_range_is_empty(at) &&
           alias_peek(session, state, (struct alias_value){target.object->id, at.low},
                      at.high - at.low + size, (struct ir_type){.kind = IR_POINTER},
                      at.low < at.high, contents);
}

struct alias_value alias_unknown(struct alias_state *state, struct ir_type type)
{
    return alias_new_value(state, type.kind == IR_POINTER ? alias_anywhere(state->exposed)
                                                          : alias_numbers(alias_type_range(type)));
}

void alias_expose(const struct alias_session *session, struct alias_state *state,
                  struct alias_value value)
{
    state->exposed |= alias_mask_of(session, state, value);
}

static bool is_variable(const struct alias_session *session, struct alias_value address)
{
    return address.base && !alias_is_node(address) &&
           !alias_is_heap(session->objects.items[address.base]);
}

static void remember(struct alias_session *session, struct alias_state *state,
                     const struct alias_access *access, struct ir_type type,
                     struct alias_value value)
{
    if (type.kind == IR_OTHER || access->size <= 0 || !is_near(access->address.offset))
        return;
    alias_add_cell(session, state,
                   &(struct alias_cell){.address = access->address,
                                        .value = value,
                                        .size = access->size,
                                        .type = type,
                                        .origin_count = access->origin.access &&
                                                        !is_variable(session, access->address),
                                        .origins = {access->origin}});
}

/* What the cells of every target hold, for a pointer that is loaded from one of them. */
static bool peek_targets(struct alias_session *session, const struct alias_state *state,
                         struct alias_value address, struct alias_targets *contents)
{
    struct alias_targets places = alias_targets_of(session, state, address), held;
    *contents = alias_numbers(ALIAS_NO_NUMBERS);
    if (!alias_is_listed(&places))
        return false;
    for (uint32_t i = 0; i < places.count; i++) {
        if (!alias_peek_target(session, state, places.items[i], &held))
            return false;
        *contents = alias_targets_join(&session->arena, *contents, held);
    }
    return true;
}

/* Where the linker decides, the address is unknown but stays the same: a term of the symbol's
 * number holds it. */
struct alias_value alias_symbol_address(struct alias_session *session, struct alias_state *state,
                                        struct ir_operand symbol)
{
    const struct alias_object *object = alias_symbol_object(session, symbol.index);
    if (object)
        return (struct alias_value){object->id, symbol.number};
    struct alias_term term = {IR_OPAQUE, {.kind = IR_POINTER}, .left = alias_number(symbol.index)};
    if (!alias_find_term(state, &term)) {
        term.result = alias_new_value(state, alias_anywhere(ALIAS_OUTSIDE));
        alias_add_term(session, state, term);
    }
    return alias_plus(term.result, symbol.number);
}

/* The pointer that a constant's initialiser puts at the address, if it gives one. */
static const struct ir_initialiser *initialiser_at(const struct alias_session *session,
                                                   const struct alias_access *access)
{
    if (!access->address.base || alias_is_node(access->address))
        return NULL;
    const struct alias_object *object = session->objects.items[access->address.base];
    if (!object->is_read_only)
        return NULL;
    const struct ir_symbol *symbol = &session->program->input.unit->symbols.items[object->index];
    for (uint32_t low = 0, high = symbol->initialisers.count; low < high;) {
        const struct ir_initialiser *entry = &symbol->initialisers.items[(low + high) / 2];
        if (entry->offset == access->address.offset)
            return entry->size == access->size && entry->value.kind == IR_SYMBOL ? entry : NULL;
        if (entry->offset < access->address.offset)
            low = (low + high) / 2 + 1;
        else
            high = (low + high) / 2;
    }
    return NULL;
}

/* What is at an address that has no cell of its own. */
static struct alias_value first_value(struct alias_session *session, struct alias_state *state,
                                      const struct alias_access *access, struct ir_type type)
{
    const struct ir_initialiser *entry = initialiser_at(session, access);
    if (entry && type.kind == IR_POINTER)
        return alias_symbol_address(session, state, entry->value);
    struct alias_targets contents;
    bool is_known =
        alias_peek(session, state, access->address, access->size, type, false, &contents) ||
        (type.kind == IR_POINTER && alias_is_node(access->address) &&
         peek_targets(session, state, access->address, &contents));
    return is_known ? alias_new_value(state, contents) : alias_unknown(state, type);
}

struct alias_value alias_load(struct alias_session *session, struct alias_state *state,
                              const struct alias_access *access, struct ir_type type)
{
    const struct alias_cell *cell = alias_find_cell(state, access->address, access->size);
    if (cell && alias_same_type(cell->type, type))
        return cell->value;
    if (cell && type.kind != IR_OTHER && type.bits == cell->type.bits &&
        type.bits == 8 * cell->size)
        return alias_convert(session, state, cell->value, cell->type, type);
    if (cell || type.kind == IR_OTHER)
        return alias_unknown(state, type);
    struct alias_value value = first_value(session, state, access, type);
    remember(session, state, access, type, value);
    return value;
}

/* Whether `a_size` bytes at some offset in `a` may overlap `b_size` bytes at one in `b`. */
static bool may_overlap(struct alias_range a, int64_t a_size, struct alias_range b, int64_t b_size)
{
    if (a_size < 0 || b_size < 0)
        return true;
    a = alias_range_add(a, (struct alias_range){0, a_size - 1});
    b = alias_range_add(b, (struct alias_range){0, b_size - 1});
    return !alias_range_is_empty(alias_range_meet(a, b));
}

/* An address that is a number, or undefined, is taken to be anywhere that is exposed. */
static uint64_t vague_mask(const struct alias_state *state, const struct alias_targets *targets)
{
    bool is_number = !alias_range_is_empty(targets->numbers) && !targets->reach;
    return targets->reach | (is_number || targets->is_undefined ? state->exposed : 0);
}

static bool targets_overlap(const struct alias_state *state, const struct alias_targets *a,
                            int64_t a_size, const struct alias_targets *b, int64_t b_size)
{
    uint64_t a_vague = vague_mask(state, a), b_vague = vague_mask(state, b);
    if ((a_vague & (b_vague | alias_targets_mask(b))) || (b_vague & alias_targets_mask(a)))
        return true;
    for (uint32_t i = 0; i < a->count; i++)
        for (uint32_t j = 0; j < b->count; j++)
            if (a->items[i].object == b->items[j].object &&
                may_overlap(a->items[i].offsets, a_size, b->items[j].offsets, b_size))
                return true;
    return false;
}

/* The cell in the program's terms. It is one of these; with none, it may be any memory. */
static uint32_t sources_of(const struct alias_session *session, const struct alias_cell *cell,
                           struct points_to_access sources[ALIAS_MOST_ORIGINS])
{
    if (is_variable(session, cell->address)) {
        const struct alias_object *object = session->objects.items[cell->address.base];
        const struct ir_unit *unit = session->program->input.unit;
        sources[0] = (struct points_to_access){
            object->function ? object->function : unit->functions.items[0],
            {object->function ? IR_LOCAL : IR_SYMBOL, object->index, 0},
            cell->address.offset,
            cell->size};
        return 1;
    }
    for (uint32_t i = 0; i < cell->origin_count; i++) {
        const struct ir_instruction *access = cell->origins[i].access;
        sources[i] = (struct points_to_access){cell->origins[i].function, access->operands[0],
                                               access->offset, access->size};
    }
    return cell->origin_count;
}

static bool is_read_only(const struct alias_session *session, const struct alias_cell *cell)
{
    return is_variable(session, cell->address) &&
           session->objects.items[cell->address.base]->is_read_only;
}

static bool spares(struct alias_session *session, const struct alias_state *state,
                   const struct alias_access *access, const struct alias_targets *written,
                   const struct alias_cell *cell)
{
    if (cell->address.base == access->address.base) {
        int64_t distance = alias_minus(access->address.offset, cell->address.offset);
        return access->size >= 0 && (distance >= cell->size || distance <= -access->size);
    }
    /* Two pointers at different addresses are aligned, and so do not overlap. */
    const struct ir_instruction *store = access->origin.access;
    bool are_pointers =
        store && store->type.kind == IR_POINTER && cell->type.kind == IR_POINTER && !cell->is_run;
    if (is_read_only(session, cell) ||
        (are_pointers && alias_known_to_differ(state, access->address, cell->address)))
        return true;
    struct alias_targets place = alias_targets_of(session, state, cell->address);
    if (!targets_overlap(state, written, access->size, &place, cell->size))
        return true;
    struct points_to_access sources[ALIAS_MOST_ORIGINS];
    uint32_t count = access->source.function ? sources_of(session, cell, sources) : 0;
    for (uint32_t i = 0; i < count; i++)
        if (points_to_may_alias(session->program->input.points_to, access->source, sources[i]))
            return false;
    return count > 0;
}

bool alias_spares(struct alias_session *session, const struct alias_state *state,
                  const struct alias_access *access, const struct alias_cell *cell)
{
    struct alias_targets written = alias_targets_of(session, state, access->address);
    return spares(session, state, access, &written, cell);
}

/* Whether a pointer that is stored at `written` either replaces one of the cell's or misses it. */
static bool lines_up(struct alias_session *session, const struct alias_state *state,
                     const struct alias_targets *written, const struct alias_cell *cell)
{
    struct alias_targets place = alias_targets_of(session, state, cell->address);
    if (cell->type.kind != IR_POINTER || !alias_is_listed(written) || !alias_is_listed(&place))
        return false;
    for (uint32_t i = 0; i < written->count; i++)
        for (uint32_t j = 0; j < place.count; j++)
            if (written->items[i].object == place.items[j].object &&
                alias_minus(written->items[i].offsets.low, place.items[j].offsets.low) %
                    pointer_size(session))
                return false;
    return true;
}

/* Adds to `rest` what is left of a run on each side of the access, which has the same base. */
static void split_run(const struct alias_cell *run, const struct alias_access *access,
                      struct alias_state *rest)
{
    int64_t before = alias_minus(access->address.offset, run->address.offset);
    struct alias_cell head = *run, tail = *run;
    head.size = before;
    tail.address = alias_plus(access->address, access->size);
    tail.size = run->size - before - access->size;
    if (head.size > 0)
        VECTOR_PUSH(NULL, &rest->cells, head);
    if (tail.size > 0)
        VECTOR_PUSH(NULL, &rest->cells, tail);
}

/* Applies the frame rule. `pointer` is what is written, if that is one whole pointer. */
static void write_over(struct alias_session *session, struct alias_state *state,
                       const struct alias_access *access, const struct alias_value *pointer)
{
    struct alias_targets written = alias_targets_of(session, state, access->address);
    struct alias_state rest = {0};
    uint32_t kept = 0;
    session->steps += state->cells.count / 2;
    VECTOR_EACH (cell, &state->cells) {
        if (spares(session, state, access, &written, cell)) {
            state->cells.items[kept++] = *cell;
        } else if (cell->address.base == access->address.base) {
            if (cell->is_run && access->size >= 0 && is_near(access->size))
                split_run(cell, access, &rest);
        } else if (pointer && lines_up(session, state, &written, cell)) {
            if (!alias_same(cell->value, *pointer))
                cell->value = alias_new_value(
                    state, alias_targets_join(&session->arena,
                                              alias_targets_of(session, state, cell->value),
                                              alias_targets_of(session, state, *pointer)));
            state->cells.items[kept++] = *cell;
        }
    }
    state->cells.count = kept;
    VECTOR_EACH (piece, &rest.cells)
        alias_add_cell(session, state, piece);
    alias_state_free(&rest);
}

void alias_overwrite(struct alias_session *session, struct alias_state *state,
                     const struct alias_access *access)
{
    if (access->size)
        write_over(session, state, access, NULL);
}

void alias_store(struct alias_session *session, struct alias_state *state,
                 const struct alias_access *access, struct ir_type type, struct alias_value value)
{
    value = alias_resolve(state, value);
    alias_expose(session, state, value);
    write_over(session, state, access, type.kind == IR_POINTER ? &value : NULL);
    remember(session, state, access, type, value);
}

void alias_add_run(struct alias_session *session, struct alias_state *state,
                   struct alias_value address, int64_t size, struct alias_targets contents)
{
    if (size >= pointer_size(session) && is_near(size) && is_near(address.offset))
        alias_add_cell(session, state,
                       &(struct alias_cell){.address = address,
                                            .value = alias_new_value(state, contents),
                                            .size = size,
                                            .type = {.kind = IR_POINTER},
                                            .is_run = true});
}

void alias_copy(struct alias_session *session, struct alias_state *state,
                const struct alias_access *to, struct alias_value from)
{
    struct alias_state copied = {0};
    VECTOR_EACH (cell, &state->cells) {
        int64_t start = alias_minus(cell->address.offset, from.offset);
        if (cell->address.base != from.base || !is_near(start) || !is_near(to->address.offset))
            continue;
        int64_t low = start > 0 ? start : 0;
        int64_t high = start + cell->size < to->size ? start + cell->size : to->size;
        if (low >= high || (!cell->is_run && high - low < cell->size))
            continue;
        VECTOR_PUSH(NULL, &copied.cells,
                    {alias_plus(to->address, low), cell->value, high - low, cell->type,
                     .is_run = cell->is_run});
    }
    alias_overwrite(session, state, to);
    VECTOR_EACH (cell, &copied.cells)
        alias_add_cell(session, state, cell);
    alias_state_free(&copied);
}

static bool call_spares(struct alias_session *session, const struct alias_state *state,
                        struct alias_site call, unsigned hazards, const struct alias_cell *cell)
{
    const struct points_to *points_to = session->program->input.points_to;
    uint64_t mask = alias_mask_of(session, state, cell->address);
    if (is_read_only(session, cell) || (mask && !(mask & state->exposed)))
        return true;
    if (call.function && alias_may_be_errno(cell))
        return false;
    struct points_to_access sources[ALIAS_MOST_ORIGINS];
    uint32_t count = sources_of(session, cell, sources);
    for (uint32_t i = 0; i < count; i++)
        if (((hazards & ALIAS_SYNCHRONISES) &&
             points_to_unknown_code_affects(points_to, POINTS_TO_WRITES, sources[i])) ||
            (call.function && points_to_call_affects(points_to, call.function, call.instruction,
                                                     POINTS_TO_WRITES, sources[i])))
            return false;
    return count > 0;
}

void alias_clobber(struct alias_session *session, struct alias_state *state, struct alias_site call,
                   unsigned hazards)
{
    uint32_t kept = 0;
    session->steps += state->cells.count / 2;
    VECTOR_EACH (cell, &state->cells)
        if (call_spares(session, state, call, hazards, cell))
            state->cells.items[kept++] = *cell;
    state->cells.count = kept;
    if (hazards & ALIAS_RELEASES)
        state->released |= state->exposed;
}

/* Gives what points into `object` the targets that `successor` has, or, with none, makes it
 * undefined. */
static void retarget(struct alias_session *session, struct alias_state *state,
                     const struct alias_object *object, const struct alias_object *successor)
{
    session->steps += (state->nodes.count + state->labels.count + state->cells.count) / 8;
    VECTOR_EACH (node, &state->nodes) {
        struct alias_targets *targets = &node->targets;
        if (!(alias_targets_mask(targets) & object->bit))
            continue;
        if (successor && (targets->reach & object->bit))
            targets->reach = (targets->reach & ~(object->bit & ~ALIAS_SHARED_BIT)) | successor->bit;
        struct alias_target items[ALIAS_MOST_TARGETS];
        uint32_t count = 0;
        for (uint32_t i = 0; i < targets->count; i++)
            if (targets->items[i].object != object)
                items[count++] = targets->items[i];
            else if (successor)
                items[count++] = (struct alias_target){successor, targets->items[i].offsets};
            else
                targets->is_undefined = true;
        *targets = alias_targets_listing(&session->arena, *targets, items, count);
    }
    struct alias_target start = {successor, {0, 0}};
    struct alias_targets former =
        successor
            ? alias_targets_listing(&session->arena, alias_numbers(ALIAS_NO_NUMBERS), &start, 1)
            : alias_undefined();
    alias_replace(state, object->id, alias_new_value(state, former));
}

static uint64_t pass_bit(uint64_t mask, uint64_t from, uint64_t to)
{
    return mask & from ? (mask & ~(from & ~ALIAS_SHARED_BIT)) | to : mask;
}

void alias_allocate(struct alias_session *session, struct alias_state *state,
                    const struct alias_object *newest)
{
    const struct alias_object *older = session->objects.items[newest->id + 1];
    retarget(session, state, newest, older);
    state->exposed = pass_bit(state->exposed, newest->bit, older->bit);
    state->released = pass_bit(state->released, newest->bit, older->bit);
    state->recycled = pass_bit(state->recycled, newest->bit, older->bit) | state->released;
}

void alias_end_local(struct alias_session *session, struct alias_state *state,
                     const struct alias_object *local)
{
    uint32_t kept = 0;
    VECTOR_EACH (cell, &state->cells) {
        uint64_t mask = alias_mask_of(session, state, cell->address);
        if (alias_is_node(cell->address) ? !(mask & local->bit) : cell->address.base != local->id)
            state->cells.items[kept++] = *cell;
    }
    state->cells.count = kept;
    retarget(session, state, local, NULL);
    state->exposed = pass_bit(state->exposed, local->bit, 0);
}
