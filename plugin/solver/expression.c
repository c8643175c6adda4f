/* Gives equal expressions one id, and works out the shape of each once for all paths. */
#include "solver/expression.h"

#include "solver/rules.h"

enum {
    MOST_DEPTH = 8,
};

static expression_id append(struct expressions *expressions, const struct expression *expression)
{
    /* The arena keeps the old copies, so pointers to expressions stay valid. */
    VECTOR_PUSH(expressions->arena, &expressions->all, *expression);
    return expressions->all.count - 1;
}

void expressions_init(struct expressions *expressions, struct arena *arena)
{
    *expressions = (struct expressions){.arena = arena};
    /* The missing operand of a unary operation, and the missing core of a form, read as zero. */
    append(expressions,
           &(struct expression){.shape = SHAPE_VIEW, .form.sign = 1, .always = estimate_number(0)});
}

void expressions_free(struct expressions *expressions)
{
    table_free(&expressions->index);
}

/* What tells expressions apart. A number has the opcode IR_COPY, and a hole IR_OPAQUE. */
struct key {
    uint8_t opcode;
    struct ir_type type;
    expression_id a, b;
    wide number;
};

static uint64_t hash_of(const struct key *key)
{
    uint64_t hash = hash_mix(key->opcode << 8 | key->type.bits, (uint64_t)key->number);
    return hash_mix(hash, (uint64_t)key->a << 32 | key->b);
}

static expression_id find(const struct expressions *expressions, const struct key *key)
{
    struct table_probe probe = table_probe(&expressions->index, hash_of(key));
    for (uint32_t id; table_next(&expressions->index, &probe, &id);) {
        const struct expression *found = expression_at(expressions, id);
        /* The type of a gap follows from its parts. */
        bool same_type =
            key->opcode == IR_DIFFERENCE ||
            (found->type.bits == key->type.bits && found->type.is_signed == key->type.is_signed);
        if (found->opcode == key->opcode && found->a == key->a && found->b == key->b &&
            found->number == key->number && same_type)
            return id;
    }
    return 0;
}

static struct expression draft(const struct key *key, enum expression_kind kind)
{
    return (struct expression){.kind = kind,
                               .opcode = key->opcode,
                               .type = key->type,
                               .a = key->a,
                               .b = key->b,
                               .number = key->number,
                               .form.sign = 1};
}

static expression_id insert(struct expressions *expressions, const struct key *key,
                            const struct expression *expression)
{
    expression_id id = append(expressions, expression);
    table_insert(&expressions->index, hash_of(key), id);
    return id;
}

expression_id expression_number(struct expressions *expressions, wide number)
{
    struct key key = {.opcode = IR_COPY, .number = number};
    expression_id id = find(expressions, &key);
    if (id)
        return id;
    struct expression expression = draft(&key, EXPRESSION_NUMBER);
    expression.shape = SHAPE_VIEW;
    expression.form.offset = number;
    expression.always = estimate_number(number);
    return insert(expressions, &key, &expression);
}

expression_id expression_variable(struct expressions *expressions, struct ir_type type)
{
    if (!type.bits || type.bits > 64)
        type.bits = 64;
    type.is_signed &= type.kind != IR_POINTER;
    struct expression expression = draft(&(struct key){.type = type}, EXPRESSION_VARIABLE);
    expression.always = estimate_range(range_of_type(type));
    return append(expressions, &expression);
}

expression_id expression_find_hole(const struct expressions *expressions, expression_id id,
                                   wide number)
{
    return find(expressions, &(struct key){.opcode = IR_OPAQUE, .a = id, .number = number});
}

expression_id expression_hole(struct expressions *expressions, expression_id id, wide number)
{
    struct key key = {.opcode = IR_OPAQUE, .a = id, .number = number};
    expression_id hole = find(expressions, &key);
    if (hole)
        return hole;
    struct expression expression = draft(&key, EXPRESSION_OPERATION);
    return insert(expressions, &key, &expression);
}

static struct linear_form scaled(struct linear_form form, int sign, wide offset)
{
    return (struct linear_form){form.core, form.sign * sign,
                                (sign < 0 ? -form.offset : form.offset) + offset};
}

static struct estimate always_of_form(const struct expressions *expressions,
                                      struct linear_form form)
{
    return estimate_linear(&expression_at(expressions, form.core)->always, form.sign, form.offset);
}

bool expression_unwrap_equation(const struct expressions *expressions, expression_id *id,
                                wide *number)
{
    const struct expression *expression = expression_at(expressions, *id);
    if (expression->shape != SHAPE_WRAPPED)
        return false;
    struct range exact = always_of_form(expressions, expression->form).range;
    wide mask = ((wide)1 << expression->type.bits) - 1;
    if (exact.high - exact.low > mask)
        return false;
    *id = expression->form.core;
    *number = expression_solve(expression->form, exact.low + ((*number - exact.low) & mask));
    return true;
}

static struct parts parts_always(const struct expressions *expressions,
                                 const struct expression *expression)
{
    return (struct parts){expression_at(expressions, expression->a)->always,
                          expression_at(expressions, expression->b)->always,
                          always_of_form(expressions, expression->form)};
}

static bool subtract_forms(struct expressions *expressions, struct linear_form a,
                           struct linear_form b, struct linear_form *difference);

/* The form that `id` wraps, unless `other` wraps `id`. Lowers `*bits` to those that it keeps. */
static struct linear_form unwrapped(const struct expressions *expressions, expression_id id,
                                    expression_id other, uint8_t *bits)
{
    const struct expression *expression = expression_at(expressions, id);
    const struct expression *partner = expression_at(expressions, other);
    bool is_wrapped_by_other = partner->shape == SHAPE_WRAPPED && partner->form.core == id;
    if (expression->shape != SHAPE_WRAPPED || is_wrapped_by_other)
        return expression_form(expressions, id);
    if (!*bits || expression->type.bits < *bits)
        *bits = expression->type.bits;
    return expression->form;
}

static expression_id intern_gap(struct expressions *expressions, expression_id a, expression_id b)
{
    struct key key = {.opcode = IR_DIFFERENCE, .a = a, .b = b};
    expression_id id = find(expressions, &key);
    if (id)
        return id;
    struct expression gap = draft(&key, EXPRESSION_OPERATION);
    gap.shape = SHAPE_GAP;
    /* Wrapping keeps the low bits, which is how `p + 8 == q + 8` follows from `p == q`. */
    uint8_t bits = 0;
    struct linear_form inner_a = unwrapped(expressions, a, b, &bits);
    struct linear_form inner_b = unwrapped(expressions, b, a, &bits);
    if (bits && subtract_forms(expressions, inner_a, inner_b, &gap.form))
        gap.type.bits = bits;
    struct parts parts = parts_always(expressions, &gap);
    gap.always = rules_forward(&gap, &parts);
    return insert(expressions, &key, &gap);
}

/* Fails if the difference is a sum of the two cores. */
static bool subtract_forms(struct expressions *expressions, struct linear_form a,
                           struct linear_form b, struct linear_form *difference)
{
    wide offset = a.offset - b.offset;
    if (!b.core)
        *difference = (struct linear_form){a.core, a.sign, offset};
    else if (!a.core)
        *difference = (struct linear_form){b.core, -b.sign, offset};
    else if (a.sign != b.sign)
        return false;
    else if (a.core == b.core)
        *difference = (struct linear_form){0, 1, offset};
    else if (a.core < b.core)
        *difference = (struct linear_form){intern_gap(expressions, a.core, b.core), a.sign, offset};
    else
        *difference =
            (struct linear_form){intern_gap(expressions, b.core, a.core), -a.sign, offset};
    return true;
}

struct linear_form expression_gap(struct expressions *expressions, expression_id a, expression_id b)
{
    struct linear_form gap;
    if (subtract_forms(expressions, expression_form(expressions, a),
                       expression_form(expressions, b), &gap))
        return gap;
    return a < b ? (struct linear_form){intern_gap(expressions, a, b), 1, 0}
                 : (struct linear_form){intern_gap(expressions, b, a), -1, 0};
}

static void choose_shape(struct expressions *expressions, struct expression *expression)
{
    enum ir_opcode opcode = expression->opcode;
    struct linear_form a = expression_form(expressions, expression->a);
    struct linear_form b = expression_form(expressions, expression->b);
    expression->shape = expression_is_comparison(opcode) ? SHAPE_TEST : SHAPE_WRAPPED;
    if (opcode == IR_SUBTRACT || expression->shape == SHAPE_TEST)
        expression->form = expression_gap(expressions, expression->a, expression->b);
    else if (opcode == IR_CONVERT || (opcode == IR_ADD && !b.core))
        expression->form = scaled(a, 1, b.offset);
    else if (opcode == IR_NEGATE || opcode == IR_NOT)
        expression->form = scaled(a, -1, opcode == IR_NOT ? -1 : 0);
    else
        expression->shape = SHAPE_BINARY;
}

/* What wraps alike on every path needs no knowledge of its own. */
static void prefer_view(struct expression *expression, const struct estimate *exact)
{
    wide shift;
    if (estimate_wraps_evenly(exact->range, expression->type, &shift)) {
        expression->shape = SHAPE_VIEW;
        expression->form.offset += shift;
    } else if (rules_never_wraps(expression)) {
        expression->shape = SHAPE_VIEW;
    }
}

expression_id expression_intern(struct expressions *expressions, enum ir_opcode opcode,
                                struct ir_type type, expression_id a, expression_id b)
{
    struct key key = {opcode, type, a, b, 0};
    expression_id id = find(expressions, &key);
    if (id)
        return id;
    struct expression expression = draft(&key, EXPRESSION_OPERATION);
    choose_shape(expressions, &expression);
    struct parts parts = parts_always(expressions, &expression);
    expression.always = rules_forward(&expression, &parts);
    if (range_is_single(expression.always.range))
        return expression_number(expressions, expression.always.range.low);
    if (expression.shape == SHAPE_WRAPPED)
        prefer_view(&expression, &parts.form);

    uint8_t depth_a = expression_at(expressions, a)->depth;
    uint8_t depth_b = expression_at(expressions, b)->depth;
    expression.depth = 1 + (depth_a > depth_b ? depth_a : depth_b);
    if (expression.depth > MOST_DEPTH) {
        /* It keeps its key, so that it is still equal to itself. */
        expression.kind = EXPRESSION_VARIABLE;
        expression.shape = SHAPE_LEAF;
        expression.depth = 0;
    }
    return insert(expressions, &key, &expression);
}
