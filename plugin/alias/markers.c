#include "alias/markers.h"

#include "alias/query.h"
#include "alias/transfer.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_POINTER = 3,    /* after the callee and two texts */
    MOST_STEPS = 4000000, /* over all the callers of one function */
};

static enum alias_marker_kind kind_of(const struct ir_symbol *symbol)
{
    static const char *const names[] = {"__phial_must_alias", "__phial_no_alias", "__phial_null",
                                        "__phial_not_null", "__phial_show_alias"};
    if (!(symbol->flags & IR_INTRINSIC))
        return ALIAS_MARKER_KIND_COUNT;
    enum alias_marker_kind kind = 0;
    while (kind < ALIAS_MARKER_KIND_COUNT && strcmp(symbol->name, names[kind]) != 0)
        kind++;
    return kind;
}

static const char *text_of(const struct ir_unit *unit, struct ir_operand operand)
{
    return operand.kind == IR_SYMBOL ? unit->symbols.items[operand.index].name : "?";
}

alias_marker_vector alias_find_markers(struct arena *arena, const struct ir_unit *unit)
{
    alias_marker_vector markers = {0};
    bool has_any = false;
    VECTOR_EACH (symbol, &unit->symbols)
        has_any |= kind_of(symbol) != ALIAS_MARKER_KIND_COUNT;
    for (uint32_t i = 0; has_any && i < unit->functions.count; i++) {
        const struct ir_function *function = unit->functions.items[i];
        VECTOR_EACH (step, &function->instructions) {
            if (step->opcode != IR_CALL || step->operand_count != FIRST_POINTER + 2 ||
                ir_callee(step) == IR_NONE)
                continue;
            enum alias_marker_kind kind = kind_of(&unit->symbols.items[ir_callee(step)]);
            if (kind != ALIAS_MARKER_KIND_COUNT)
                VECTOR_PUSH(arena, &markers,
                            {kind,
                             function,
                             step - function->instructions.items,
                             {text_of(unit, step->operands[1]), text_of(unit, step->operands[2])},
                             ALIAS_MAY,
                             ALIAS_COMPLETE});
        }
    }
    return markers;
}

/* The markers of one function. */
struct inquiry {
    struct alias_program *program;
    struct alias_marker *markers;
    uint32_t count;
    uint64_t steps;
    enum alias_effort effort;
};

/* Calls that lead to the markers' function, the outermost first. */
struct chain {
    struct alias_site call;
    const struct chain *inner;
};

static enum alias_answer answer_in(struct alias_frame *frame, const struct alias_marker *marker,
                                   struct alias_state *state)
{
    alias_state_before(frame, marker->instruction, state);
    if (!state->is_reached)
        return ALIAS_UNREACHED;
    const struct ir_operand *operands =
        frame->function->instructions.items[marker->instruction].operands + FIRST_POINTER;
    struct ir_type pointer = {.kind = IR_POINTER};
    struct alias_value a = alias_evaluate_as(frame, state, operands[0], pointer);
    struct alias_value b = alias_evaluate_as(frame, state, operands[1], pointer);
    return alias_compare(frame, state, a, b, operands);
}

/* Solves `frame` from `state`, and follows the chain from it to the markers. */
static void descend(struct inquiry *inquiry, struct alias_frame *frame, struct alias_state *state,
                    const struct chain *chain, enum alias_answer *answers)
{
    frame->fuel = inquiry->program->input.depth;
    bool is_solved = alias_frame_solve(frame, state);
    if (is_solved && chain)
        alias_state_before(frame, chain->call.instruction, state);
    if (is_solved && chain && state->is_reached) {
        struct alias_frame callee;
        alias_frame_enter(&callee, frame, chain->call.instruction,
                          chain->inner ? chain->inner->call.function : inquiry->markers->function,
                          state);
        descend(inquiry, &callee, state, chain->inner, answers);
    } else {
        for (uint32_t i = 0; i < inquiry->count; i++)
            answers[i] = !is_solved ? ALIAS_MAY
                         : chain    ? ALIAS_UNREACHED
                                    : answer_in(frame, &inquiry->markers[i], state);
    }
    alias_frame_free(frame);
}

static enum alias_answer either(enum alias_answer a, enum alias_answer b)
{
    return a == ALIAS_UNREACHED ? b : b == ALIAS_UNREACHED || a == b ? a : ALIAS_MAY;
}

/* Whether some marker that `own` leaves open may yet be settled by `callers`. */
static bool has_hope(const struct inquiry *inquiry, const enum alias_answer *own,
                     const enum alias_answer *callers)
{
    for (uint32_t i = 0; i < inquiry->count; i++)
        if (own[i] == ALIAS_MAY && callers[i] != ALIAS_MAY)
            return true;
    return false;
}

/* The answers whenever the markers are reached through `chain`, which has `length` calls. */
static void inquire(struct inquiry *inquiry, const struct chain *chain, uint32_t length,
                    enum alias_answer *answers)
{
    const struct ir_function *root = chain ? chain->call.function : inquiry->markers->function;
    struct alias_session session;
    struct alias_frame frame;
    struct alias_state state = {0};
    alias_session_init(&session, inquiry->program, &alias_thorough, root);
    alias_frame_root(&frame, &session, root, &state);
    descend(inquiry, &frame, &state, chain, answers);
    inquiry->steps += session.steps;
    inquiry->effort = session.effort > inquiry->effort ? session.effort : inquiry->effort;
    alias_state_free(&state);
    alias_session_free(&session);

    const struct alias_body *body = inquiry->program->bodies[root->symbol];
    if (body->is_open || body->calls_setjmp || !body->callers.count ||
        length == inquiry->program->input.depth)
        return;
    enum alias_answer *all = heap_resize(NULL, 2 * sizeof *all * inquiry->count);
    enum alias_answer *one = all + inquiry->count;
    for (uint32_t i = 0; i < inquiry->count; i++)
        all[i] = ALIAS_UNREACHED;
    uint32_t asked = 0;
    for (; asked < body->callers.count && has_hope(inquiry, answers, all); asked++) {
        if (inquiry->steps > MOST_STEPS) {
            inquiry->effort += inquiry->effort == ALIAS_COMPLETE;
            break;
        }
        inquire(inquiry, &(struct chain){body->callers.items[asked], chain}, length + 1, one);
        for (uint32_t i = 0; i < inquiry->count; i++)
            all[i] = either(all[i], one[i]);
    }
    for (uint32_t i = 0; asked == body->callers.count && i < inquiry->count; i++)
        answers[i] = answers[i] == ALIAS_MAY ? all[i] : answers[i];
    free(all);
}

void alias_answer_markers(const struct alias_input *input, alias_marker_vector *markers)
{
    struct alias_program program;
    alias_program_init(&program, input);
    enum alias_answer *answers = heap_resize(NULL, markers->count * sizeof *answers);
    for (uint32_t first = 0, count; first < markers->count; first += count) {
        struct alias_marker *group = &markers->items[first];
        for (count = 1; first + count < markers->count && group[count].function == group->function;)
            count++;
        struct inquiry inquiry = {&program, group, count, 0, ALIAS_COMPLETE};
        inquire(&inquiry, NULL, 0, answers);
        for (uint32_t i = 0; i < count; i++) {
            group[i].answer = answers[i];
            group[i].effort = inquiry.effort;
        }
    }
    free(answers);
    alias_program_free(&program);
}
