#include "alias/join.h"

#include "alias/memory.h"

/* A node of the product: what it is on each side. */
struct pair {
    struct alias_value sides[2], joined;
    struct pair *next; /* in the same chain */
};

/* The pairs whose first side has one base, oldest first. All constants share a chain. */
struct chain {
    struct pair *first, *last;
};

struct product {
    struct alias_session *session;
    const struct alias_state *sides[2];
    struct alias_state *result;
    enum alias_join_kind kind;
    struct arena *scratch;
    uint32_t pair_count;
    struct chain *chains;
    bool has_grown; /* beyond the first side */
};

/* Stands in a pair for a value that only a run describes; no state mentions it. */
static const struct alias_value nameless = {UINT32_MAX, 0};

static struct chain *chain_of(const struct product *product, struct alias_value value)
{
    return &product->chains[alias_is_node(value) ? (value.base & ~ALIAS_NODE) + 1 : 0];
}

/* `p + 8` and `q + 8` are the pair of p and q, plus 8. Two numbers are not told so. */
static bool find_pair(const struct product *product, struct alias_value a, struct alias_value b,
                      struct alias_value *joined)
{
    *joined = a;
    if (!alias_is_node(a) && alias_same(a, b))
        return true;
    for (const struct pair *pair = chain_of(product, a)->first; pair; pair = pair->next) {
        int64_t distance = alias_minus(a.offset, pair->sides[0].offset);
        if (a.base == pair->sides[0].base && alias_same(b, alias_plus(pair->sides[1], distance)) &&
            (a.base || b.base || !distance)) {
            *joined = alias_plus(pair->joined, distance);
            return true;
        }
    }
    return false;
}

static struct alias_value join_targets(struct product *product, struct alias_targets a,
                                       struct alias_targets b)
{
    struct arena *arena = &product->session->arena;
    if (!alias_targets_include(&a, &b)) {
        product->has_grown = true;
        a = product->kind == ALIAS_WIDEN ? alias_targets_widen(arena, a, b)
                                         : alias_targets_join(arena, a, b);
    }
    return alias_new_value(product->result, a);
}

static void add_pair(struct product *product, struct alias_value a, struct alias_value b,
                     struct alias_value joined)
{
    struct chain *chain = chain_of(product, a);
    struct pair *pair = ARENA_NEW(product->scratch, struct pair);
    *pair = (struct pair){{a, b}, joined, NULL};
    product->has_grown |= chain->last != NULL; /* a class is split */
    *(chain->last ? &chain->last->next : &chain->first) = pair;
    chain->last = pair;
    product->pair_count++;
}

static struct alias_value join_values(struct product *product, struct alias_value a,
                                      struct alias_value b)
{
    struct alias_value joined;
    if (find_pair(product, a, b, &joined))
        return joined;
    /* Where both sides add the same offset it stays outside, so that null stays null. */
    int64_t common = a.offset == b.offset && a.base && b.base ? a.offset : 0;
    a.offset -= common;
    b.offset -= common;
    joined = join_targets(product, alias_targets_of(product->session, product->sides[0], a),
                          alias_targets_of(product->session, product->sides[1], b));
    add_pair(product, a, b, joined);
    return alias_plus(joined, common);
}

static void join_labels(struct product *product)
{
    const struct alias_state *other = product->sides[1];
    uint32_t at = 0;
    VECTOR_EACH (label, &product->sides[0]->labels) {
        while (at < other->labels.count && other->labels.items[at].key < label->key)
            at++;
        if (at < other->labels.count && other->labels.items[at].key == label->key)
            VECTOR_PUSH(
                NULL, &product->result->labels,
                {label->key, join_values(product, label->value, other->labels.items[at].value)});
        else
            product->has_grown = true;
    }
}

static void join_origins(struct product *product, struct alias_cell *cell,
                         const struct alias_cell *other)
{
    bool is_known = other && other->origin_count;
    for (uint32_t i = 0; is_known && cell->origin_count && i < other->origin_count; i++) {
        uint32_t at = 0;
        while (at < cell->origin_count && cell->origins[at].access != other->origins[i].access)
            at++;
        if (at < cell->origin_count)
            continue;
        is_known = at < ALIAS_MOST_ORIGINS;
        product->has_grown = true;
        if (is_known)
            cell->origins[cell->origin_count++] = other->origins[i];
    }
    product->has_grown |= !is_known && cell->origin_count;
    cell->origin_count = is_known ? cell->origin_count : 0;
}

static bool has_cell(const struct alias_state *state, const struct alias_cell *wanted)
{
    VECTOR_EACH (cell, &state->cells)
        if (alias_same(cell->address, wanted->address) && cell->size == wanted->size &&
            cell->is_run == wanted->is_run)
            return true;
    return false;
}

/* Keeps a cell of side `side` if the other side knows something of the same bytes, which lie at
 * `there` on that side and at `address` in the result. */
static bool join_cell(struct product *product, int side, const struct alias_cell *cell,
                      struct alias_value there, struct alias_value address)
{
    struct alias_session *session = product->session;
    const struct alias_state *other = product->sides[!side];
    const struct alias_cell *twin = cell->is_run ? NULL : alias_find_cell(other, there, cell->size);
    if (product->result->cells.count == session->limits->cells ||
        (twin && (side || !alias_same_type(twin->type, cell->type))))
        return false;
    struct alias_targets contents = {0};
    if (!twin &&
        !alias_peek(session, other, there, cell->size, cell->type, cell->is_run, &contents))
        return false;
    struct alias_cell joined = *cell;
    joined.address = address;
    if (side && has_cell(product->result, &joined))
        return false;
    bool had_grown = product->has_grown;
    if (twin) {
        joined.value = join_values(product, cell->value, twin->value);
    } else if (!cell->is_run && alias_is_numeric(&contents) && !contents.numbers.low &&
               !contents.numbers.high) {
        joined.value = side ? join_values(product, alias_number(0), cell->value)
                            : join_values(product, cell->value, alias_number(0));
    } else {
        joined.value = join_targets(
            product, alias_targets_of(session, product->sides[side], cell->value), contents);
        if (!side && !cell->is_run)
            add_pair(product, cell->value, nameless, joined.value);
    }
    join_origins(product, &joined, twin);
    /* What the second side adds was implied by a run of the first. */
    product->has_grown = side ? had_grown : product->has_grown;
    VECTOR_PUSH(NULL, &product->result->cells, joined);
    return true;
}

static bool join_cell_by(struct product *product, int side, const struct alias_cell *cell,
                         const struct pair *pair)
{
    if (cell->address.base != pair->sides[side].base)
        return false;
    int64_t distance = alias_minus(cell->address.offset, pair->sides[side].offset);
    return join_cell(product, side, cell, alias_plus(pair->sides[!side], distance),
                     alias_plus(pair->joined, distance));
}

/* How far a cell or term of the first side has come along the chain of its address or operand. */
struct progress {
    const struct pair *last_pair;
    bool has_begun, is_kept;
};

/* Gives each pair for `value` once, in this call or a later one; first, a constant with itself. */
static bool next_pair(const struct product *product, struct alias_value value,
                      struct progress *progress, struct pair *pair)
{
    if (!progress->has_begun) {
        *progress = (struct progress){.has_begun = true};
        *pair = (struct pair){{value, value}, value, NULL};
        if (!alias_is_node(value))
            return true;
    }
    const struct pair *next =
        progress->last_pair ? progress->last_pair->next : chain_of(product, value)->first;
    if (!next)
        return false;
    progress->last_pair = next;
    *pair = *next;
    return true;
}

static bool join_term_by(struct product *product, const struct alias_term *term,
                         const struct pair *pair)
{
    if (term->left.base != pair->sides[0].base)
        return false;
    bool is_kept = false;
    int64_t distance = alias_minus(term->left.offset, pair->sides[0].offset);
    if (distance && !pair->sides[0].base && !pair->sides[1].base)
        return false;
    struct progress progress = {0};
    for (struct pair right; next_pair(product, term->right, &progress, &right);) {
        struct alias_term twin = *term, joined = *term;
        twin.left = alias_plus(pair->sides[1], distance);
        twin.right =
            alias_plus(right.sides[1], alias_minus(term->right.offset, right.sides[0].offset));
        joined.left = alias_plus(pair->joined, distance);
        if (term->right.base != right.sides[0].base ||
            product->result->terms.count == product->session->limits->terms ||
            !alias_find_term(product->sides[1], &twin) ||
            !find_pair(product, term->right, twin.right, &joined.right))
            continue;
        is_kept = true;
        if (alias_find_term(product->result, &joined))
            continue;
        joined.result = join_values(product, term->result, twin.result);
        alias_add_term(product->session, product->result, joined);
    }
    return is_kept;
}

/* Follows cells and terms from the pairs that exist until they lead to no new ones. */
static void join_edges(struct product *product)
{
    const struct alias_state *first = product->sides[0];
    uint32_t cells = first->cells.count, count = cells + first->terms.count, known;
    struct progress *progress = ARENA_ARRAY(product->scratch, struct progress, count);
    struct pair pair;
    do {
        known = product->pair_count;
        for (uint32_t i = 0; i < cells; i++)
            while (next_pair(product, first->cells.items[i].address, &progress[i], &pair))
                progress[i].is_kept |= join_cell_by(product, 0, &first->cells.items[i], &pair);
        for (uint32_t i = cells; i < count; i++) {
            const struct alias_term *term = &first->terms.items[i - cells];
            /* Its right operand may have been paired since the last round. */
            progress[i].has_begun &= progress[i].is_kept;
            while (next_pair(product, term->left, &progress[i], &pair))
                progress[i].is_kept |= join_term_by(product, term, &pair);
        }
        product->session->steps += (uint64_t)count * (count + 32) / 64;
    } while (known < product->pair_count);
    for (uint32_t i = 0; i < count; i++)
        product->has_grown |= !progress[i].is_kept;
}

/* The cells that only the second side has, where a run of the first covers them; and its runs. */
static void join_second_side(struct product *product)
{
    bool has_runs = false;
    VECTOR_EACH (cell, &product->sides[0]->cells)
        has_runs |= cell->is_run;
    VECTOR_EACH (cell, &product->sides[1]->cells) {
        if (!has_runs && !cell->is_run)
            continue;
        if (!alias_is_node(cell->address))
            join_cell(product, 1, cell, cell->address, cell->address);
        for (uint32_t i = 0; i <= product->sides[0]->nodes.count; i++)
            for (const struct pair *pair = product->chains[i].first; pair; pair = pair->next)
                join_cell_by(product, 1, cell, pair);
    }
}

bool alias_state_join(struct alias_session *session, struct alias_state *state,
                      const struct alias_state *other, enum alias_join_kind kind)
{
    if (!other->is_reached)
        return false;
    if (!state->is_reached) {
        alias_state_assign(state, other);
        return true;
    }
    struct alias_state result = {0};
    struct arena scratch = {0};
    alias_state_reset(&result);
    VECTOR_RESERVE(NULL, &result.nodes, state->nodes.count + state->labels.count);
    VECTOR_RESERVE(NULL, &result.labels, state->labels.count);
    VECTOR_RESERVE(NULL, &result.cells, state->cells.count);
    VECTOR_RESERVE(NULL, &result.terms, state->terms.count);
    struct product product = {session, {state, other}, &result, kind, &scratch, 0, NULL, false};
    product.chains = ARENA_ARRAY(&scratch, struct chain, state->nodes.count + 1);
    result.exposed = state->exposed | other->exposed;
    result.released = state->released | other->released;
    result.recycled = state->recycled | other->recycled;
    product.has_grown = result.exposed != state->exposed || result.released != state->released ||
                        result.recycled != state->recycled;
    join_labels(&product);
    join_edges(&product);
    if (kind == ALIAS_JOIN)
        join_second_side(&product);
    session->steps += 4 + state->labels.count + state->cells.count + state->terms.count;
    if (product.has_grown || state == other)
        alias_state_assign(state, &result);
    alias_state_free(&result);
    arena_free(&scratch);
    return product.has_grown;
}
