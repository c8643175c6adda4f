/* Terms name run-time values. Two access paths that hold one term must alias, so a term is a
 * must-alias class; and since equal expressions share a term, a condition that is tested twice is
 * recognised. Terms never change, and a term's parts have lower numbers than itself. */
#ifndef PHIAL_MEMORY_TERM_H
#define PHIAL_MEMORY_TERM_H

#include "memory/range.h"

/* 0 is no term. */
typedef uint32_t term_id;

enum term_kind {
    TERM_NUMBER,
    TERM_UNDEFINED,
    TERM_PARAMETER,  /* `number` is its position */
    TERM_INITIAL,    /* what memory held on entry, `number` bytes past `a` */
    TERM_LOCAL,      /* the address of local `number` */
    TERM_SYMBOL,     /* the address of symbol `number` */
    TERM_ALLOCATION, /* the address of one object, made by instruction `site` */
    TERM_UNKNOWN,    /* the search keeps an index of its own in `number` */
    TERM_PLUS,       /* `a` plus `number`; `a` is never itself such a sum of the same type */
    TERM_INDEX,      /* the pointer `a`, which is its root, plus `b` bytes */
    TERM_OPERATION,  /* `a opcode b`; IR_CALL applies a pure function to one more argument */
    TERM_KIND_COUNT,
};

enum term_flag {
    TERM_INPUT = 1 << 0,     /* a caller can compute it */
    TERM_VAGUE = 1 << 1,     /* its range may hold values that never occur */
    TERM_MAY_FAIL = 1 << 2,  /* a library result that is null on failure */
    TERM_WIDENED = 1 << 3,   /* stands for every iteration of the loop at block `site` */
    TERM_TEXT = 1 << 4,      /* computed from the characters of a string or the bytes of a buffer */
    TERM_READ_LATE = 1 << 5, /* an initial value that was first read after unknown code had run */
    TERM_EXPORTED_FLAGS = TERM_VAGUE | TERM_MAY_FAIL | TERM_TEXT | TERM_READ_LATE,
};

enum {
    DEEPEST_TERM = 7,
    DEEPEST_INITIAL = 4, /* `p->a->b->c->d` */
    SMALL_NUMBERS = 16,
};

struct term {
    uint8_t kind, opcode, flags, depth;
    struct ir_type type;
    uint8_t bucket; /* of an initial value: see bucket.h */
    term_id a, b;
    term_id root; /* what is left without pointer arithmetic: the object pointed into */
    uint32_t site;
    int64_t number;
    const char *field; /* of an initial value, for messages */
};

/* Terms live in the arena, so a pointer to one stays readable when more are added. */
struct term_table {
    struct arena *arena;
    VECTOR_OF(struct term) all;
    struct table index;
    term_id small_numbers[SMALL_NUMBERS]; /* or 0; they spare a look in the index */
};

void terms_init(struct term_table *terms, struct arena *arena);
void terms_free(struct term_table *terms);

/* Both work out `root` and `depth`, and inherit flags from the parts. */
term_id terms_add(struct term_table *terms, struct term term);
term_id terms_intern(struct term_table *terms, struct term term);

term_id terms_intern_number(struct term_table *terms, wide number);

static inline term_id terms_number(struct term_table *terms, wide number)
{
    bool is_at_hand = number >= 0 && number < SMALL_NUMBERS && terms->small_numbers[number];
    return is_at_hand ? terms->small_numbers[number] : terms_intern_number(terms, number);
}

/* `base` plus a constant, in the arithmetic of `type`. */
term_id terms_plus(struct term_table *terms, term_id base, int64_t addend, struct ir_type type);

static inline wide term_number(const struct term *term)
{
    return term->type.is_signed ? (wide)term->number : (wide)(uint64_t)term->number;
}

/* Whether the term is the address of an object that we know to be distinct from all others. */
static inline bool term_is_object(const struct term *term)
{
    return term->kind == TERM_LOCAL || term->kind == TERM_SYMBOL || term->kind == TERM_ALLOCATION;
}

/* Whether it is a pointer that the caller supplies. */
static inline bool term_is_supplied(const struct term *term)
{
    return term->kind == TERM_PARAMETER || term->kind == TERM_INITIAL;
}

#endif
