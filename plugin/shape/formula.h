/* First-order formulas over unary and binary relations, as in Reps, Sagiv and Loginov's "Finite
 * differencing of logical formulas for static analysis".
 *
 * Formulas live in a pool, where equal ones have one number, so that each is a DAG. The
 * constructors simplify, which in three-valued logic also gains precision: `p | !p` is true even
 * where p is unknown. Once a pool is exhausted its results mean nothing. */
#ifndef PHIAL_SHAPE_FORMULA_H
#define PHIAL_SHAPE_FORMULA_H

#include "support/text.h"

/* A node of the pool, times two, plus one if negated. So `|` is a negated FORMULA_AND and `forall`
 * a negated FORMULA_EXISTS. */
typedef uint32_t formula;
typedef VECTOR_OF(formula) formula_vector;

#define FORMULA_TRUE 0U
#define FORMULA_FALSE 1U

/* A term is a variable, numbered from 0, or one of three constants. A definition's parameters are
 * the variables 0 and 1. */
enum {
    TERM_VARIABLES = 13,
    TERM_X = TERM_VARIABLES, /* the cells that a statement or contract is about */
    TERM_Y,
    TERM_NULL, /* is in no relation, and equals only itself */
    TERM_COUNT,
};

typedef uint32_t term_set;
typedef uint64_t relation_set;

#define TERM_BIT(term) ((term_set)1 << (term))
#define TERM_ALL_VARIABLES (TERM_BIT(TERM_VARIABLES) - 1)
#define RELATION_BIT(relation) ((relation_set)1 << (relation))
#define RELATION_LIMIT 64
#define RELATION_EQUAL 0

enum formula_kind {
    FORMULA_CONSTANT,
    FORMULA_ATOM,
    FORMULA_AND,
    FORMULA_EXISTS,
};

struct formula_node {
    uint8_t kind, relation;
    uint8_t terms[2]; /* equal in a unary atom; terms[0] is what FORMULA_EXISTS binds */
    uint32_t count;
    const formula *parts; /* sorted conjuncts, or the one body */
    term_set free;
    uint32_t size; /* as a tree, up to FORMULA_HUGE */
    uint32_t depth;
    relation_set relations;
};

#define FORMULA_HUGE 100000

struct formula_pool {
    struct arena arena;
    VECTOR_OF(struct formula_node *) nodes;
    struct table index;
    struct map substituted, renamings;
    relation_set unary, reflexive; /* the owner declares these */
    uint32_t work;
    bool is_exhausted;
};

void formula_pool_init(struct formula_pool *pool);
void formula_pool_free(struct formula_pool *pool);
/* Counts a step of work on formulas; false once there have been too many. */
bool formula_spend(struct formula_pool *pool);

static inline const struct formula_node *formula_node(const struct formula_pool *pool, formula f)
{
    return pool->nodes.items[f / 2];
}

static inline bool formula_is_negated(formula f)
{
    return f & 1;
}

static inline formula formula_not(formula f)
{
    return f ^ 1;
}

static inline formula formula_signed(formula f, bool negated)
{
    return f ^ negated;
}

static inline bool formula_mentions(const struct formula_pool *pool, formula f, unsigned term)
{
    return formula_node(pool, f)->free & TERM_BIT(term);
}

/* A unary relation ignores `second`. */
formula formula_atom(struct formula_pool *pool, unsigned relation, unsigned first, unsigned second);
formula formula_all(struct formula_pool *pool, const formula *parts, uint32_t count);
formula formula_and(struct formula_pool *pool, formula a, formula b);
formula formula_or(struct formula_pool *pool, formula a, formula b);
formula formula_exists(struct formula_pool *pool, unsigned variable, formula body);
formula formula_forall(struct formula_pool *pool, unsigned variable, formula body);

#define FORMULA_ALL(pool, ...)                                                                     \
    formula_all(pool, (const formula[]){__VA_ARGS__}, COUNT_OF(((const formula[]){__VA_ARGS__})))

/* The conjuncts of `*f`, which is its own only one unless it is a conjunction. */
const formula *formula_conjuncts(const struct formula_pool *pool, const formula *f,
                                 uint32_t *count);
/* `f` without that conjunct. */
formula formula_without(struct formula_pool *pool, formula f, formula conjunct);
/* The first variable outside `used`. */
unsigned formula_fresh(struct formula_pool *pool, term_set used);

/* Replaces two variables at once. If they are one, `first` replaces it. */
formula formula_replace(struct formula_pool *pool, formula f, unsigned one, unsigned first,
                        unsigned other, unsigned second);
/* A definition, with these terms for its parameters. */
formula formula_apply(struct formula_pool *pool, formula f, unsigned first, unsigned second);

/* In the syntax of relation files. */
void formula_print(struct text *text, const struct formula_pool *pool, formula f,
                   const char *const *relation_names);

#endif
