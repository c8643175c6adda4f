#include "memory/term.h"

void terms_init(struct term_table *terms, struct arena *arena)
{
    *terms = (struct term_table){.arena = arena};
    VECTOR_RESERVE(terms->arena, &terms->all, 64);
    VECTOR_PUSH(terms->arena, &terms->all, {.kind = TERM_UNKNOWN});
}

void terms_free(struct term_table *terms)
{
    table_free(&terms->index);
}

term_id terms_add(struct term_table *terms, struct term term)
{
    const struct term *a = &terms->all.items[term.a], *b = &terms->all.items[term.b];
    bool is_pointer_sum = term.kind == TERM_PLUS && term.type.kind == IR_POINTER;
    term.root = is_pointer_sum || term.kind == TERM_INDEX ? a->root : terms->all.count;
    term.depth = term.a ? (a->depth > b->depth ? a->depth : b->depth) + 1 : 0;
    if (term.a) {
        bool is_input = (a->flags & TERM_INPUT) && (!term.b || (b->flags & TERM_INPUT));
        term.flags |=
            (is_input && !term.site ? TERM_INPUT : 0) |
            ((a->flags | b->flags) & (TERM_VAGUE | (term.type.kind == IR_POINTER ? 0 : TERM_TEXT)));
    } else if (term.kind == TERM_NUMBER || term.kind == TERM_PARAMETER ||
               term.kind == TERM_SYMBOL) {
        term.flags |= TERM_INPUT;
    }
    VECTOR_PUSH(terms->arena, &terms->all, term);
    return terms->all.count - 1;
}

/* A pointer and an unsigned integer of its width are one value, so the type's kind is left out
 * of what was loaded. */
static uint64_t shape_of(const struct term *term)
{
    uint64_t kind = term->kind == TERM_INITIAL ? 0 : term->type.kind;
    return term->kind | term->opcode << 4 | term->type.bits << 12 | term->type.is_signed << 20 |
           kind << 21 | (uint64_t)term->site << 32;
}

static uint64_t hash_of(const struct term *term)
{
    return hash_mix(hash_mix(shape_of(term), (uint64_t)term->number << 24 ^ term->a),
                    (uint64_t)term->b << 32 ^ (uint64_t)term->number);
}

static term_id find_hashed(const struct term_table *terms, const struct term *term, uint64_t hash)
{
    struct table_probe probe = table_probe(&terms->index, hash);
    for (uint32_t id; table_next(&terms->index, &probe, &id);) {
        const struct term *known = &terms->all.items[id];
        if (known->a == term->a && known->b == term->b && known->number == term->number &&
            shape_of(known) == shape_of(term))
            return id;
    }
    return 0;
}

term_id terms_intern(struct term_table *terms, struct term term)
{
    uint64_t hash = hash_of(&term);
    term_id id = find_hashed(terms, &term, hash);
    if (!id) {
        id = terms_add(terms, term);
        table_insert(&terms->index, hash, id);
    }
    return id;
}

term_id terms_intern_number(struct term_table *terms, wide number)
{
    term_id id = terms_intern(terms, (struct term){.kind = TERM_NUMBER,
                                                   .type = {IR_INTEGER, 64, number <= INT64_MAX},
                                                   .number = (int64_t)number});
    if (number >= 0 && number < SMALL_NUMBERS)
        terms->small_numbers[number] = id;
    return id;
}

static bool same_type(struct ir_type a, struct ir_type b)
{
    return a.kind == b.kind && a.bits == b.bits && a.is_signed == b.is_signed;
}

term_id terms_plus(struct term_table *terms, term_id base, int64_t addend, struct ir_type type)
{
    const struct term *term = &terms->all.items[base];
    if (term->kind == TERM_PLUS && same_type(term->type, type)) {
        addend = (int64_t)((uint64_t)addend + (uint64_t)term->number);
        base = term->a;
    }
    addend = (int64_t)range_wrap_number(addend, (struct ir_type){IR_INTEGER, type.bits, true});
    if (!addend)
        return base;
    return terms_intern(
        terms, (struct term){.kind = TERM_PLUS, .type = type, .a = base, .number = addend});
}
