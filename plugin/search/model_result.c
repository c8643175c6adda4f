#include "search/model_result.h"

#include "search/cells.h"
#include "search/clobber.h"
#include "search/collect.h"
#include "search/escape.h"
#include "search/filter.h"
#include "search/operate.h"

#include <string.h>

static struct ir_type size_type(const struct run *run)
{
    return (struct ir_type){IR_INTEGER, run->pointer_type.bits, false};
}

term_id model_product(struct run *run, struct state *state, const struct call *call,
                      const uint8_t positions[2])
{
    term_id product = 0;
    for (int i = 0; i < 2 && positions[i] < call->count; i++) {
        term_id factor =
            operate_convert(run, state, call->arguments[positions[i]].value.term, size_type(run));
        product = i ? operate(run, state, IR_MULTIPLY, size_type(run), product, factor) : factor;
    }
    return product;
}

/* `function` applied to one more argument; a `version` of memory makes it local to this run. */
static term_id applied(struct run *run, term_id function, term_id argument, struct ir_type type,
                       uint32_t version)
{
    return terms_intern(&run->terms, (struct term){.kind = TERM_OPERATION,
                                                   .opcode = IR_CALL,
                                                   .flags = version ? TERM_TEXT : 0,
                                                   .type = type,
                                                   .a = function,
                                                   .b = argument,
                                                   .site = version});
}

term_id model_length(struct run *run, struct state *state, term_id string)
{
    const struct ir_symbol *literal = run_literal(run, string);
    if (literal)
        return terms_number(&run->terms, (wide)strlen(literal->name));
    const struct term *term = run_term(run, string);
    term_id length = term->depth < DEEPEST_TERM ? applied(run, terms_number(&run->terms, 0), string,
                                                          size_type(run), state->version + 1)
                                                : run_unknown(run, size_type(run), 0).term;
    filter_narrow(run, state, length, range_between(0, range_of_type(run->offset_type).high - 1));
    return length;
}

static term_id pure_result(struct run *run, const struct state *state, const struct call *call,
                           const struct model *model)
{
    struct ir_type type = run_result_type(run);
    uint32_t version = model->flags & MODEL_CONST ? 0 : state->version + 1;
    term_id term = run_symbol_term(run, call->symbol);
    for (uint32_t i = 0; i < call->count || i == 0; i++) {
        term =
            applied(run, term, i < call->count ? call->arguments[i].value.term : 0, type, version);
        if (run_term(run, term)->depth > DEEPEST_TERM)
            return run_unknown(run, type, 0).term;
    }
    return term;
}

static struct value allocate(struct run *run, struct state *state, const struct call *call,
                             const struct model *model, bool may_fail)
{
    term_id root = run_new_term(run, (struct term){.kind = TERM_ALLOCATION,
                                                   .flags = may_fail ? TERM_MAY_FAIL : 0,
                                                   .type = run->pointer_type,
                                                   .site = run->at});
    struct event *birth = call_event(run, state, call, EVENT_ALLOCATED, NULL);
    struct object object = {.root = root,
                            .status = OBJECT_OWNED,
                            .size = model_product(run, state, call, model->size),
                            .family = model->family,
                            .birth = birth};
    if (run_result_type(run).kind == IR_POINTER)
        birth->operand = run_result(run);
    if (model->flags & MODEL_ZEROED)
        object.flags = OBJECT_ZEROED;
    else if ((model->flags & MODEL_UNINITIALISED) && model->result != MODEL_RESULT_RESIZED)
        object.flags = OBJECT_UNINITIALISED;
    if (model->result == MODEL_RESULT_STACK) {
        object.status = OBJECT_PLAIN;
        object.flags |= OBJECT_ON_STACK;
    } else if (model->result == MODEL_RESULT_FRESH || !model->family) {
        object.status = OBJECT_PLAIN;
        object.flags = OBJECT_ESCAPED;
    }
    state_put_object(&run->pool, state, object);
    return (struct value){.term = root, .type = run->pointer_type};
}

static void finish(struct run *run, struct state *state, const struct call *call,
                   struct value result)
{
    if (result.term)
        run_bind(run, state, result);
    collect_after_instruction(run, state);
    VECTOR_PUSH(&run->arena, call->results, state);
}

/* realloc: null and no change, or a new block in place of the old. */
static void resize(struct run *run, struct state *state, const struct call *call,
                   const struct model *model)
{
    const struct subject *old = &call->arguments[model->result_argument];
    term_id size = model_product(run, state, call, model->size);
    bool may_fail = model->flags & MODEL_MAY_FAIL;
    if (filter_is_null(run, state, old->value.term)) {
        finish(run, state, call, allocate(run, state, call, model, may_fail));
        return;
    }
    struct state *failed = may_fail ? state_copy(&run->pool, state) : NULL;
    cells_read_unseen(run, state, old->value.term);
    const char *family = run_object_view(run, state, run_term(run, old->value.term)->root).family;
    call_release(run, state, call, old,
                 family && model_releases_family(model, family) ? family : model->family,
                 (struct use){0});
    finish(run, state, call, allocate(run, state, call, model, false));
    if (!failed)
        return;
    /* With a size of zero it may return null having freed the block, and only the heap's functions
     * promise to keep it otherwise. */
    if ((size && filter_is_null(run, failed, size)) || !model->family ||
        strcmp(model->family, MODEL_HEAP_FAMILY) != 0)
        escape_pointer(run, failed, old->value.term);
    else if (size)
        filter_narrow(run, failed, size, range_between(1, range_of_type(size_type(run)).high));
    failed->flags |= STATE_ALLOCATION_FAILED;
    struct event *event = call_event(run, failed, call, EVENT_MAY_FAIL, NULL);
    event->operand = run_result(run);
    finish(run, failed, call,
           (struct value){.term = terms_number(&run->terms, 0),
                          .flags = VALUE_NULL | VALUE_FAILED,
                          .origin = event});
}

static struct value plain_result(struct run *run, struct state *state, const struct call *call,
                                 const struct model *model)
{
    struct ir_type type = run_result_type(run);
    if (type.kind == IR_OTHER)
        return (struct value){0};
    bool is_pure = (model->flags & (MODEL_PURE | MODEL_CONST)) && call->symbol != IR_NONE &&
                   !(model->flags & MODEL_MAY_FAIL);
    struct value value =
        is_pure ? (struct value){.term = pure_result(run, state, call, model)}
                : run_unknown(run, type, model->flags & MODEL_MAY_FAIL ? TERM_MAY_FAIL : 0);
    if (model->flags & MODEL_NEVER_NULL)
        filter_narrow(run, state, value.term, range_without(range_of_type(type), 0));
    if (model->has_range && type.kind == IR_INTEGER && (type.is_signed || model->lowest >= 0))
        filter_narrow(run, state, value.term, range_between(model->lowest, model->highest));
    return value;
}

/* asprintf and its kin: a result that says whether the argument now holds a new block. */
static void allocate_through(struct run *run, struct state *state, const struct call *call,
                             const struct model *model, uint32_t position)
{
    struct value result = plain_result(run, state, call, model);
    term_id place = call->arguments[position].value.term, zero = terms_number(&run->terms, 0);
    if (result.term && model->success != MODEL_SUCCESS_ALWAYS) {
        struct state *failed = state_copy(&run->pool, state);
        filter_assume(run, failed, model_result_test(model, false), result.term, zero);
        cells_overwrite(run, failed, place, run->unit->pointer_size, 0);
        failed->flags |= STATE_ALLOCATION_FAILED;
        finish(run, failed, call, result);
        filter_assume(run, state, model_result_test(model, true), result.term, zero);
    }
    struct access access = {place, 0, run->pointer_type, bucket_of(NULL, run->pointer_type), NULL};
    /* With the result ignored, only the pointer can say that it failed. */
    cells_store(run, state, access, allocate(run, state, call, model, !result.term));
    finish(run, state, call, result);
}

void model_replace(struct run *run, struct state *state, const struct call *call,
                   const struct model *model, term_id place)
{
    struct access access = {place, 0, run->pointer_type, bucket_of(NULL, run->pointer_type), NULL};
    term_id old = cells_peek(run, state, access).term;
    struct object *block = old ? state_find_object(state, old) : NULL;
    if (block && block->status == OBJECT_OWNED) {
        /* It may not have moved, so the pointers to it stay good. */
        block->size = 0;
        cells_overwrite(run, state, old, IR_UNKNOWN_SIZE, BYTE_BUCKET);
        cells_note_input(run, state, old);
    } else if (old && run_term(run, old)->kind == TERM_NUMBER && !run_term(run, old)->number) {
        cells_store(run, state, access, allocate(run, state, call, model, false));
    } else {
        cells_read_unseen(run, state, place);
        cells_overwrite(run, state, place, run->unit->pointer_size, ALL_BUCKETS);
    }
}

/* The text of a literal that has no NUL before its end; or NULL. */
static const char *whole_literal(const struct run *run, term_id id)
{
    const struct ir_symbol *literal = run_literal(run, id);
    return literal && literal->size == (int64_t)strlen(literal->name) + 1 ? literal->name : NULL;
}

/* Whether a search in a literal is for a character or a string that is not there. */
static bool searches_in_vain(const struct run *run, const struct call *call,
                             const struct model *model)
{
    if (model->result_argument != 0 || call->count < 2 || !(model->flags & MODEL_PURE))
        return false;
    const char *text = whole_literal(run, call->arguments[0].value.term);
    if (!text)
        return false;
    const char *wanted = whole_literal(run, call->arguments[1].value.term);
    const struct term *character = run_term(run, call->arguments[1].value.term);
    return wanted ? *wanted && !strpbrk(text, wanted)
                  : character->kind == TERM_NUMBER && !strchr(text, (int)character->number);
}

static struct value derived_result(struct run *run, struct state *state, const struct call *call,
                                   const struct model *model)
{
    struct value source = call->arguments[model->result_argument].value;
    struct ir_type type = run_result_type(run);
    bool may_fail = model->flags & MODEL_MAY_FAIL;
    if (model->result == MODEL_RESULT_LENGTH && type.kind == IR_INTEGER)
        return (struct value){
            .term = operate_convert(run, state, model_length(run, state, source.term), type)};
    if (type.kind != IR_POINTER || filter_is_null(run, state, source.term))
        return plain_result(run, state, call, model);
    if (model->result == MODEL_RESULT_ARGUMENT && !may_fail)
        return source;
    /* Not null, as a model does not say that its function is such a search. */
    if (may_fail && searches_in_vain(run, call, model))
        return run_unknown(run, type, TERM_VAGUE);
    struct range offset = range_between(0, model->result == MODEL_RESULT_INSIDE ? INT32_MAX : 0);
    source.term = operate_inside(run, state, source.term, offset, may_fail ? TERM_MAY_FAIL : 0);
    source.flags = 0;
    return source;
}

void model_result(struct run *run, struct state *state, const struct call *call,
                  const struct model *model)
{
    for (uint32_t i = 0; i < call->count && i < model->argument_count; i++)
        if (model->arguments[i].flags & MODEL_ALLOCATES) {
            allocate_through(run, state, call, model, i);
            return;
        }
    bool has_source = model->result_argument < call->count;
    bool returns_pointer = run_result_type(run).kind != IR_INTEGER;
    bool is_new = model->result == MODEL_RESULT_NEW || model->result == MODEL_RESULT_STACK ||
                  model->result == MODEL_RESULT_FRESH;
    if (model->flags & MODEL_NEW_IF_NULL)
        is_new = has_source &&
                 filter_is_null(run, state, call->arguments[model->result_argument].value.term);
    struct value result;
    if (model->result == MODEL_RESULT_RESIZED && has_source && returns_pointer) {
        resize(run, state, call, model);
        return;
    }
    if (model->flags & MODEL_POSITIVE_ERRNO) {
        /* Any call may change errno, so each mention is a cell of its own. */
        result.term = run_new_term(run, (struct term){TERM_ALLOCATION, .type = run->pointer_type});
        result = (struct value){.term = result.term};
        run_object(run, state, result.term);
    } else if (is_new && returns_pointer) {
        result = allocate(run, state, call, model, model->flags & MODEL_MAY_FAIL);
    } else if (model->result >= MODEL_RESULT_ARGUMENT && has_source) {
        result = derived_result(run, state, call, model);
    } else {
        result = plain_result(run, state, call, model);
    }
    if ((run_term(run, result.term)->flags & TERM_MAY_FAIL) && !is_new) {
        struct event *event = call_event(run, state, call, EVENT_MAY_FAIL, NULL);
        event->operand = run_result(run);
        result.origin = event;
    }
    finish(run, state, call, result);
}
