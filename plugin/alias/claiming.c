#include "alias/claiming.h"

#include "alias/query.h"
#include "alias/transfer.h"
#include "ir/names.h"

enum {
    MOST_OF_A_KIND = 3, /* for one operand or instruction */
};

struct claiming {
    struct alias_frame *frame;
    struct alias_state *state;
    uint32_t instruction;
    struct arena *arena;
    claim_vector *claims;
};

static const char *term_text(const struct claiming *claiming, struct claim_term term)
{
    struct arena *arena = &claiming->frame->session->arena;
    const char *name = ir_operand_name(arena, claiming->frame->session->program->input.unit,
                                       claiming->frame->function, term.operand);
    name = name ? name : "<temporary>";
    if (term.offset)
        name = string_format(arena, "%s %+lld bytes", name, (long long)term.offset);
    return string_format(arena, term.is_loaded ? "'*(%s)'" : "'%s'", name);
}

static struct claim *add(const struct claiming *claiming, enum claim_kind kind,
                         struct claim_term left, struct claim_term right)
{
    static const char *const verbs[] = {"must alias", "does not alias", "is not null",
                                        "points only to its known targets"};
    bool is_binary = kind == CLAIM_MUST_ALIAS || kind == CLAIM_NO_ALIAS;
    const char *text =
        kind == CLAIM_UNREACHABLE
            ? "this is never reached"
            : string_format(claiming->arena, "%s %s%s%s", term_text(claiming, left), verbs[kind],
                            is_binary ? " " : "", is_binary ? term_text(claiming, right) : "");
    VECTOR_PUSH(claiming->arena, claiming->claims,
                {kind, claiming->instruction, left, right, .text = text});
    return &VECTOR_LAST(claiming->claims);
}

static bool name_object(const struct alias_object *object, struct ir_operand *operand)
{
    *operand = (struct ir_operand){object->function ? IR_LOCAL : IR_SYMBOL, object->index, 0};
    return object->kind == ALIAS_GLOBAL || (object->kind == ALIAS_STACK && !object->context);
}

/* Spells a value as a constant, or else by the first pointer but `shunned` with its base. */
static bool express(const struct claiming *claiming, struct alias_value value, uint32_t shunned,
                    struct claim_term *term)
{
    const struct ir_function *function = claiming->frame->function;
    *term = (struct claim_term){.operand.kind = IR_NULL, .offset = value.offset};
    if (!alias_is_defined(claiming->state, value))
        return false;
    if (!value.base ||
        (!alias_is_node(value) &&
         name_object(claiming->frame->session->objects.items[value.base], &term->operand)))
        return true;
    VECTOR_EACH (label, &claiming->state->labels)
        if (label->value.base == value.base && label->key < function->values.count &&
            label->key != shunned && function->values.items[label->key].type.kind == IR_POINTER) {
            term->operand = (struct ir_operand){IR_VALUE, label->key, 0};
            term->offset = alias_minus(value.offset, label->value.offset);
            return true;
        }
    return false;
}

static void claim_targets(const struct claiming *claiming, struct claim_term term,
                          struct alias_value value)
{
    struct alias_targets targets =
        alias_targets_of(claiming->frame->session, claiming->state, value);
    struct claim_target listed[ALIAS_MOST_TARGETS + 1];
    uint32_t count = 0;
    if (alias_is_open(&targets))
        return;
    if (!alias_range_is_empty(targets.numbers))
        listed[count++] =
            (struct claim_target){{IR_NULL, 0, 0}, targets.numbers.low, targets.numbers.high};
    for (uint32_t i = 0; i < targets.count; i++, count++) {
        listed[count].low = targets.items[i].offsets.low;
        listed[count].high = targets.items[i].offsets.high;
        if (!name_object(targets.items[i].object, &listed[count].base))
            return;
    }
    for (uint32_t i = 0; i < count; i++)
        if (listed[i].low < INT32_MIN || listed[i].high > INT32_MAX)
            return;
    struct claim *claim = add(claiming, CLAIM_POINTS_TO, term, term);
    for (uint32_t i = 0; i < count; i++)
        VECTOR_PUSH(claiming->arena, &claim->targets, listed[i]);
}

static void claim_operand(const struct claiming *claiming, struct ir_operand operand)
{
    if (operand.kind != IR_VALUE ||
        claiming->frame->function->values.items[operand.index].type.kind != IR_POINTER)
        return;
    struct alias_value value = alias_evaluate(claiming->frame, claiming->state, operand);
    struct claim_term term = {.operand = operand}, other;
    if (alias_is_non_null(claiming->frame->session, claiming->state, value))
        add(claiming, CLAIM_NON_NULL, term, term);
    claim_targets(claiming, term, value);
    if (express(claiming, value, operand.index, &other))
        add(claiming, CLAIM_MUST_ALIAS, term, other);
}

static bool claim_cell(const struct claiming *claiming, const struct alias_cell *cell)
{
    struct claim_term stored, value;
    if (!cell || cell->is_run || cell->type.kind != IR_POINTER ||
        !express(claiming, cell->address, IR_NONE, &stored))
        return false;
    stored.is_loaded = true;
    if (alias_is_node(cell->value))
        claim_targets(claiming, stored, cell->value);
    if (!express(claiming, cell->value, IR_NONE, &value))
        return false;
    add(claiming, CLAIM_MUST_ALIAS, stored, value);
    return true;
}

/* A store and a cell are both valid addresses, so the run can tell whether they differ. */
static void claim_frame_rule(const struct claiming *claiming, const struct ir_instruction *store,
                             const struct alias_access *access)
{
    const struct alias_state *state = claiming->state;
    struct claim_term written = {store->operands[0], store->offset + store->operands[0].number,
                                 false};
    written.operand.number = 0;
    if (written.operand.kind == IR_NUMBER || written.operand.kind == IR_UNKNOWN)
        return;
    for (uint32_t i = state->cells.count, made = 0; i-- > 0 && made < MOST_OF_A_KIND;) {
        const struct alias_cell *cell = &state->cells.items[i];
        struct claim_term kept;
        if (cell->address.base == access->address.base ||
            !express(claiming, cell->address, IR_NONE, &kept) ||
            (kept.operand.kind != IR_VALUE && written.operand.kind != IR_VALUE) ||
            !alias_spares(claiming->frame->session, state, access, cell))
            continue;
        add(claiming, CLAIM_NO_ALIAS, written, kept);
        made++;
    }
}

void alias_make_claims(struct alias_frame *frame, struct alias_state *state, uint32_t instruction,
                       struct arena *arena, claim_vector *claims)
{
    struct claiming claiming = {frame, state, instruction, arena, claims};
    const struct ir_instruction *step = &frame->function->instructions.items[instruction];
    if (!state->is_reached) {
        if (step->opcode != IR_UNREACHABLE)
            add(&claiming, CLAIM_UNREACHABLE, (struct claim_term){0}, (struct claim_term){0});
        return;
    }
    bool is_access = step->opcode == IR_LOAD || step->opcode == IR_STORE;
    bool is_boundary = step->opcode == IR_CALL || step->opcode == IR_RETURN;
    if (!is_access && !is_boundary && step->opcode != IR_BRANCH)
        return;
    for (uint32_t i = 0; i < step->operand_count; i++)
        claim_operand(&claiming, step->operands[i]);
    for (uint32_t i = state->cells.count, made = 0;
         is_boundary && i-- > 0 && made < MOST_OF_A_KIND;)
        made += claim_cell(&claiming, &state->cells.items[i]);
    if (!is_access || (step->flags & (IR_VOLATILE | IR_BIT_FIELD)))
        return;
    struct alias_access access =
        alias_access_of(frame, state, step->operands[0], step->offset, step->size);
    if (step->opcode == IR_LOAD)
        claim_cell(&claiming, alias_find_cell(state, access.address, access.size));
    else
        claim_frame_rule(&claiming, step, &access);
}
