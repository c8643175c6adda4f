/* A call is entered if its body is known and fuel and steps remain. Otherwise it may write all that
 * the points-to analysis says it may, and only allocators and copies say more than that. */
#include "alias/transfer.h"

#include "alias/filter.h"
#include "alias/join.h"
#include "alias/numbers.h"

struct call {
    struct alias_frame *frame;
    struct alias_state *state;
    uint32_t instruction;
    const struct ir_instruction *step;
    struct ir_type type; /* of the result; IR_OTHER if it has none */
    uint32_t symbol;
    const struct model *model;
};

static uint32_t callee_of(const struct call *call)
{
    const struct alias_session *session = call->frame->session;
    uint32_t symbol = ir_callee(call->step);
    if (symbol == IR_NONE) {
        struct alias_value value =
            alias_evaluate(call->frame, call->state, call->step->operands[0]);
        const struct alias_object *object =
            alias_is_node(value) || value.offset ? NULL : session->objects.items[value.base];
        struct call_targets targets = points_to_callees(session->program->input.points_to,
                                                        call->frame->function, call->instruction);
        if (object && !object->function)
            symbol = object->index;
        else if (targets.is_complete && targets.count == 1 && !call->frame->body->calls_setjmp)
            symbol = targets.symbols[0];
    }
    return symbol;
}

static bool may_enter(struct alias_frame *frame, const struct alias_body *callee)
{
    struct alias_session *session = frame->session;
    if (!callee || !frame->fuel || callee->calls_setjmp ||
        callee->function->instructions.count > session->limits->callee_size)
        return false;
    if (session->steps > session->budget / 2 && session->effort == ALIAS_COMPLETE)
        session->effort = ALIAS_WITHOUT_CALLEES;
    return session->effort == ALIAS_COMPLETE;
}

/* Joins the callee's returns into the caller's state, with the result as its first label. */
static void gather_returns(const struct call *call, struct alias_frame *callee)
{
    const struct ir_function *function = callee->function;
    struct alias_state exit = {0};
    call->state->is_reached = false;
    for (uint32_t i = 0; i < function->blocks.count; i++) {
        const struct ir_block *block = &function->blocks.items[i];
        const struct ir_instruction *last = ir_terminator(function, block);
        if (last->opcode != IR_RETURN)
            continue;
        alias_state_before(callee, block->first + block->count - 1, &exit);
        if (!exit.is_reached)
            continue;
        struct alias_value result =
            last->operand_count && call->step->result != IR_NONE
                ? alias_evaluate_as(callee, &exit, last->operands[0], call->type)
                : alias_unknown(&exit, call->type);
        alias_drop_labels_from(&exit, callee->first_label);
        alias_set_label(&exit, callee->first_label, result);
        alias_state_join(callee->session, call->state, &exit, ALIAS_JOIN);
    }
    alias_state_free(&exit);
}

/* False if the steps ran out; the state is then as it was. */
static bool enter(const struct call *call, const struct ir_function *function,
                  struct alias_value *result)
{
    struct alias_state *state = call->state;
    struct alias_frame callee;
    alias_frame_enter(&callee, call->frame, call->instruction, function, state);
    bool is_solved = alias_frame_solve(&callee, state);
    if (is_solved)
        gather_returns(call, &callee);
    alias_frame_free(&callee);
    if (!state->is_reached)
        return true;
    for (uint32_t i = 0; i < function->locals.count; i++) {
        const struct alias_object *local = alias_find_local(callee.session, callee.context, i);
        if (local)
            alias_end_local(callee.session, state, local);
    }
    if (is_solved)
        *result = alias_find_label(state, callee.first_label)->value;
    alias_drop_labels_from(state, callee.first_label);
    return is_solved;
}

static const struct ir_operand *argument(const struct call *call, uint32_t position)
{
    return position + 1 < call->step->operand_count && position != MODEL_NO_ARGUMENT
               ? &call->step->operands[position + 1]
               : NULL;
}

/* The product of some arguments, if the source spells them as numbers or `follows` their values. */
static int64_t size_of(const struct call *call, const uint8_t positions[2], bool follows)
{
    int64_t size = 1;
    for (int i = 0; i < 2 && (i == 0 || positions[i] != MODEL_NO_ARGUMENT); i++) {
        const struct ir_operand *factor = argument(call, positions[i]);
        if (!factor || (factor->kind != IR_NUMBER && !follows))
            return IR_UNKNOWN_SIZE;
        struct alias_value value = alias_evaluate(call->frame, call->state, *factor);
        if (value.base || value.offset < 0 || __builtin_mul_overflow(size, value.offset, &size))
            return IR_UNKNOWN_SIZE;
    }
    return size;
}

static void clobber(const struct call *call)
{
    struct alias_session *session = call->frame->session;
    for (uint32_t i = 0; i < call->step->operand_count; i++)
        if (i || call->step->operands[0].kind != IR_SYMBOL)
            alias_expose(session, call->state,
                         alias_evaluate(call->frame, call->state, call->step->operands[i]));
    alias_clobber(session, call->state,
                  (struct alias_site){call->frame->function, call->instruction},
                  alias_hazards_of(session->program, call->symbol));
}

/* A plain function writes only through its arguments, and errno. */
static void forget_errno(const struct call *call)
{
    uint32_t kept = 0;
    VECTOR_EACH (cell, &call->state->cells)
        if (!alias_may_be_errno(cell))
            call->state->cells.items[kept++] = *cell;
    call->state->cells.count = kept;
}

static void write_through(const struct call *call, uint32_t position)
{
    struct alias_session *session = call->frame->session;
    const struct model *model = call->model;
    const struct model_argument *use = model_argument(model, position);
    int64_t size = use->flags & MODEL_EXACT ? size_of(call, use->extent, true) : IR_UNKNOWN_SIZE;
    struct alias_access access =
        alias_access_of(call->frame, call->state, *argument(call, position), 0, size);
    if (position == 0 && (model->flags & MODEL_COPIES) && argument(call, 1) && size > 0) {
        alias_copy(session, call->state, &access,
                   alias_access_of(call->frame, call->state, *argument(call, 1), 0, size).address);
        return;
    }
    alias_overwrite(session, call->state, &access);
    const struct ir_operand *byte = argument(call, model->fill_argument);
    if (position == 0 && (model->flags & MODEL_FILLS) &&
        (byte ? byte->kind == IR_NUMBER && !byte->number
              : model->fill_argument == MODEL_NO_ARGUMENT))
        alias_add_run(session, call->state, access.address, size, (struct alias_targets){0});
}

static void release(const struct call *call, uint32_t position)
{
    struct alias_access access =
        alias_access_of(call->frame, call->state, *argument(call, position), 0, IR_UNKNOWN_SIZE);
    if (alias_same(access.address, alias_number(0)))
        return;
    struct alias_targets block =
        alias_targets_of(call->frame->session, call->state, access.address);
    call->state->released |= alias_targets_mask(&block);
    alias_overwrite(call->frame->session, call->state, &access);
}

static void run_plain(const struct call *call)
{
    const struct model *model = call->model;
    for (uint32_t i = 0; argument(call, i); i++) {
        unsigned flags = model_argument(model, i)->flags;
        if ((flags & MODEL_RELEASES) ||
            (model->result == MODEL_RESULT_RESIZED && i == model->result_argument))
            release(call, i);
        else if (flags & MODEL_WRITES)
            write_through(call, i);
    }
    if (!(model->flags & (MODEL_CONST | MODEL_PURE)))
        forget_errno(call);
}

static struct alias_value allocate(const struct call *call, bool is_plain)
{
    struct alias_frame *frame = call->frame;
    struct alias_session *session = frame->session;
    const struct model *model = call->model;
    int64_t size = is_plain ? size_of(call, model->size, true) : IR_UNKNOWN_SIZE;
    /* An object keeps its size for the whole session, so a value that may change will not do. */
    const struct alias_object *block =
        alias_heap_object(session, frame->context, frame->function, call->instruction,
                          is_plain ? size_of(call, model->size, false) : IR_UNKNOWN_SIZE);
    alias_allocate(session, call->state, block);
    if (!is_plain)
        call->state->exposed |= block->bit;
    if (model->result == MODEL_RESULT_STACK)
        call->state->released |= block->bit; /* nothing marks the end of its life */
    struct alias_target start = {block, {0, 0}};
    bool may_fail = !(model->flags & MODEL_NEVER_NULL) && model->result != MODEL_RESULT_STACK;
    struct alias_value result = alias_new_value(
        call->state,
        alias_targets_listing(
            &session->arena,
            alias_numbers(may_fail ? (struct alias_range){0, 0} : ALIAS_NO_NUMBERS), &start, 1));
    if (is_plain && (model->flags & MODEL_ZEROED))
        alias_add_run(session, call->state, result, size, (struct alias_targets){0});
    return result;
}

static bool result_by_model(const struct call *call, bool is_plain, struct alias_value *result)
{
    const struct model *model = call->model;
    const struct ir_operand *returned = argument(call, model->result_argument);
    if (model->result == MODEL_RESULT_ARGUMENT && returned && is_plain &&
        !(model->flags & MODEL_MAY_FAIL)) {
        *result = alias_evaluate_as(call->frame, call->state, *returned, call->type);
        return true;
    }
    if (call->type.kind != IR_POINTER)
        return false;
    bool may_be_argument = model->flags & MODEL_NEW_IF_NULL;
    if (!may_be_argument &&
        (model->result == MODEL_RESULT_NEW || model->result == MODEL_RESULT_RESIZED ||
         model->result == MODEL_RESULT_STACK || model->result == MODEL_RESULT_FRESH)) {
        *result = allocate(call, is_plain);
        return true;
    }
    for (uint32_t i = 0; argument(call, i); i++)
        alias_expose(call->frame->session, call->state,
                     alias_evaluate(call->frame, call->state, *argument(call, i)));
    struct alias_targets targets = alias_anywhere(call->state->exposed);
    if (model->flags & MODEL_NEVER_NULL)
        targets.numbers = ALIAS_NO_NUMBERS;
    *result = alias_new_value(call->state, targets);
    return true;
}

/* A longjmp may come back from any later point, with any memory and any variables. */
static void forget_everything(struct alias_state *state)
{
    alias_state_reset(state);
    state->exposed = state->released = state->recycled = UINT64_MAX;
}

bool alias_call(struct alias_frame *frame, struct alias_state *state, uint32_t instruction,
                struct alias_value *result)
{
    const struct alias_program *program = frame->session->program;
    const struct ir_instruction *step = &frame->function->instructions.items[instruction];
    struct call call = {frame, state, instruction, step, {0}, IR_NONE, NULL};
    if (step->result != IR_NONE)
        call.type = frame->function->values.items[step->result].type;
    call.symbol = callee_of(&call);
    if (call.symbol == IR_NONE) {
        clobber(&call);
        return false;
    }
    uint32_t flags = program->input.unit->symbols.items[call.symbol].flags;
    call.model = program->input.models[call.symbol];
    if (flags & IR_INTRINSIC)
        return false;
    if (alias_returns_twice(program, call.symbol)) {
        forget_everything(state);
        return false;
    }
    const struct alias_body *body = alias_body_of(program, call.symbol);
    if (may_enter(frame, body) && enter(&call, body->function, result))
        return true;
    bool is_plain = alias_is_plain(program, call.symbol);
    if (is_plain)
        run_plain(&call);
    else
        clobber(&call);
    return call.model && result_by_model(&call, is_plain, result);
}
