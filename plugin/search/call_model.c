/* A call to a function that is known by its model. */
#include "search/call.h"

#include "search/cells.h"
#include "search/clobber.h"
#include "search/collect.h"
#include "search/escape.h"
#include "search/filter.h"
#include "search/format.h"
#include "search/model_result.h"
#include "search/operate.h"

#include <string.h>

static bool is_pointer(const struct run *run, const struct subject *argument)
{
    return argument->value.type.kind == IR_POINTER ||
           run_term(run, argument->value.term)->type.kind == IR_POINTER;
}

/* The bytes accessed through an argument; any number if the model does not say. */
static struct range extent_of(struct run *run, struct state *state, const struct call *call,
                              const struct model_argument *argument)
{
    term_id bytes = model_product(run, state, call, argument->extent);
    return bytes ? range_meet(filter_range(run, state, bytes), range_between(0, UINT64_MAX))
                 : range_between(1, UINT64_MAX);
}

static int64_t size_of(struct range extent)
{
    return range_is_single(extent) && extent.low <= INT64_MAX ? (int64_t)extent.low
                                                              : IR_UNKNOWN_SIZE;
}

static void check_argument(struct run *run, struct state *state, const struct call *call,
                           const struct model *model, uint32_t position)
{
    const struct model_argument *argument = model_argument(model, position);
    const struct subject *subject = &call->arguments[position];
    uint16_t stores = MODEL_WRITES | MODEL_ALLOCATES | MODEL_REPLACES;
    struct use use = {.kind = argument->flags & stores ? PROBE_WRITE : PROBE_READ,
                      .may_be_null = argument->flags & MODEL_NULLABLE,
                      .callee = call->callee};
    if (argument->flags & (MODEL_READS | stores)) {
        struct range extent = extent_of(run, state, call, argument);
        if (extent.high <= 0)
            return;
        use.likelihood = extent.low > 0 ? USE_CERTAIN : USE_PROBABLE;
        if ((argument->flags & MODEL_EXACT) && extent.low <= INT64_MAX)
            use.size = (int64_t)extent.low;
        if (position == 0 && call->count >= 2 && model_copies_string(model)) {
            use.skipped = model_length(run, state, call->arguments[1].value.term);
            use.size = 1;
        }
    } else if (!(argument->flags & MODEL_NONNULL) || use.may_be_null) {
        /* An unknown function most likely reads what it is given, but may only note the address. */
        if (!(argument->flags & MODEL_KEEPS) || (argument->flags & (MODEL_RELEASES | MODEL_DROPS)))
            return;
        bool is_const = ir_takes_const(run->unit, call->symbol, position);
        use.likelihood =
            is_const || (argument->flags & MODEL_RETAINS) ? USE_PROBABLE : USE_POSSIBLE;
        use.may_be_null = true;
    } else if (argument->flags & (MODEL_RELEASES | MODEL_DROPS)) {
        if (run_object_view(run, state, run_term(run, subject->value.term)->root).status)
            return;
    }
    observe_use(run, state, subject, use);
}

static void check_copy(struct run *run, struct state *state, const struct call *call,
                       const struct model *model)
{
    /* A fill is remembered as a copy onto itself. */
    uint32_t source = !(model->flags & MODEL_FILLS);
    const struct subject *to = &call->arguments[0], *from = &call->arguments[source];
    term_id size = model_product(run, state, call, model->arguments[0].extent);
    if (call->count >= 2 && model_copies_string(model)) {
        /* A string is taken to have at least one character. */
        struct range length = filter_range(run, state, model_length(run, state, from->value.term));
        observe_pair(run, state, to, from,
                     (struct use){.kind = PROBE_COPY,
                                  .size = length.low > 1 ? (int64_t)length.low + 1 : 2,
                                  .callee = call->callee});
    }
    if (!size || !(model->arguments[0].flags & model->arguments[source].flags & MODEL_EXACT))
        return;
    int64_t bytes = size_of(filter_range(run, state, size));
    bool may_overlap = !(model->flags & MODEL_NO_OVERLAP);
    if (bytes > 0 && !may_overlap)
        observe_pair(run, state, to, from,
                     (struct use){.kind = PROBE_COPY, .size = bytes, .callee = call->callee});
    call_remember_copy(run, state, call,
                       (struct copy){to->value.term, from->value.term, size, may_overlap, NULL});
}

static void write_argument(struct run *run, struct state *state, const struct call *call,
                           const struct model *model, uint32_t position)
{
    term_id pointer = call->arguments[position].value.term;
    const struct model_argument *argument = model_argument(model, position);
    struct range extent = extent_of(run, state, call, argument);
    if (filter_is_null(run, state, pointer) || extent.high <= 0)
        return;
    bool fills = position == 0 && (model->flags & MODEL_FILLS);
    if (position == 0 && (model->flags & MODEL_COPIES) && call->count > 1) {
        cells_copy(run, state, pointer, call->arguments[1].value.term, size_of(extent));
    } else if (fills &&
               (model->fill_argument >= call->count ||
                filter_is_null(run, state, call->arguments[model->fill_argument].value.term))) {
        term_id root = run_term(run, pointer)->root;
        term_id bytes = model_product(run, state, call, argument->extent);
        cells_zero(run, state, pointer,
                   bytes && root == pointer && run_object_view(run, state, root).size == bytes &&
                           size_of(extent) < 0
                       ? WHOLE_OBJECT
                       : size_of(extent));
    } else {
        cells_overwrite(run, state, pointer, extent.high <= INT32_MAX ? (int64_t)extent.high : -1,
                        fills ? ALL_BUCKETS : BYTE_BUCKET);
        if (!fills)
            cells_note_input(run, state, pointer);
    }
}

static void store_inner_pointer(struct run *run, struct state *state, const struct call *call,
                                uint32_t position, uint32_t into)
{
    term_id place = call->arguments[position].value.term, source = call->arguments[into].value.term;
    if (filter_is_null(run, state, place))
        return;
    struct value inside = run_unknown(run, run->pointer_type, 0);
    if (!filter_is_null(run, state, source))
        inside.term = operate_inside(run, state, source, range_between(0, INT32_MAX), 0);
    cells_store(
        run, state,
        (struct access){place, 0, run->pointer_type, bucket_of(NULL, run->pointer_type), NULL},
        inside);
}

/* Whether the callee can get anywhere by it. */
static bool keep_argument(struct run *run, struct state *state, const struct call *call,
                          uint32_t position)
{
    term_id pointer = call->arguments[position].value.term;
    const struct term *root = run_root(run, pointer);
    if (root->kind <= TERM_UNDEFINED || run_literal(run, root->root))
        return false;
    struct object *object = state_find_object(state, root->root);
    if (run->around->const_is_not_kept && object && object->status == OBJECT_OWNED &&
        ir_takes_const(run->unit, call->symbol, position)) {
        object->flags |= OBJECT_UNFILLED;
        cells_overwrite(run, state, root->root, IR_UNKNOWN_SIZE, 0);
    } else {
        escape_pointer(run, state, pointer);
    }
    return true;
}

static void release_argument(struct run *run, struct state *state, const struct call *call,
                             const struct model *model, uint32_t position)
{
    const struct subject *subject = &call->arguments[position];
    term_id root = run_term(run, subject->value.term)->root;
    const char *family = run_object_view(run, state, root).family;
    bool has_others =
        (model->other_families && *model->other_families) || (model->flags & MODEL_ANY_FAMILY);
    if (run_term(run, root)->kind != TERM_ALLOCATION || !family)
        family = has_others && !term_is_object(run_term(run, root)) ? NULL : model->family;
    else if (!model_releases_family(model, family))
        family = model->family;
    if (model_argument(model, position)->flags & MODEL_KEEPS)
        escape_contents(run, state, root);
    call_release(run, state, call, subject, family, (struct use){0});
}

/* Dropping the only reference destroys; with others about, the object merely escapes. */
static bool releases(const struct run *run, const struct state *state, const struct call *call,
                     const struct model *model, uint32_t position)
{
    uint16_t flags = model_argument(model, position)->flags;
    if (model->result == MODEL_RESULT_RESIZED && position == model->result_argument)
        return false;
    term_id root = run_term(run, call->arguments[position].value.term)->root;
    return (flags & MODEL_RELEASES) ||
           ((flags & MODEL_DROPS) && run_object_view(run, state, root).status != OBJECT_PLAIN);
}

/* Whether it lends the callee a pointer. */
static bool apply_argument(struct run *run, struct state *state, const struct call *call,
                           const struct model *model, uint32_t position)
{
    const struct model_argument *argument = model_argument(model, position);
    term_id pointer = call->arguments[position].value.term;
    if (argument->flags & MODEL_EXPORTS)
        cells_read_unseen(run, state, pointer);
    if (releases(run, state, call, model, position)) {
        release_argument(run, state, call, model, position);
        return argument->flags & MODEL_KEEPS;
    }
    if (argument->flags & MODEL_REPLACES) {
        model_replace(run, state, call, model, pointer);
    } else if (argument->receives_pointer_into < call->count) {
        store_inner_pointer(run, state, call, position, argument->receives_pointer_into);
    } else if ((argument->flags & MODEL_WRITES) && !(argument->flags & MODEL_ALLOCATES)) {
        write_argument(run, state, call, model, position);
    }
    return (argument->flags & MODEL_KEEPS) && keep_argument(run, state, call, position);
}

static bool can_return(struct run *run, struct state *state, const struct call *call,
                       const struct model *model)
{
    for (uint32_t i = 0; i < call->count && i < model->argument_count; i++)
        if ((model->arguments[i].flags & MODEL_EXITS) &&
            !filter_narrow(run, state, call->arguments[i].value.term, range_between(0, 0)))
            return false;
    return !(model->flags & MODEL_NORETURN);
}

/* The second return comes from anywhere later in the function. */
static void return_twice(struct run *run, struct state *state)
{
    clobber_everything(run, state);
    state->slots.count = 0;
}

/* Watches the list, since what escapes with it are the arguments of this function's callers. */
static void start_va_list(struct run *run, struct state *state, term_id list)
{
    term_id root = run_term(run, list)->root;
    if (root == list && escape_is_private(run, state, root))
        run_object(run, state, root)->flags |= OBJECT_IS_VA_LIST;
    else
        run->may_keep_extra = true;
}

void call_by_model(struct run *run, struct state *state, const struct call *call,
                   const struct model *model)
{
    for (uint32_t i = 0; i < call->count; i++)
        if (is_pointer(run, &call->arguments[i]))
            check_argument(run, state, call, model, i);
    if (model->format_argument < call->count)
        format_apply(run, state, call, model->format_argument);
    if ((model->flags & (MODEL_COPIES | MODEL_FILLS | MODEL_NO_OVERLAP)) && call->count > 1)
        check_copy(run, state, call, model);

    if (run->function->is_variadic && call->count && call->callee &&
        strcmp(call->callee, "va_start") == 0)
        start_va_list(run, state, call->arguments[0].value.term);
    bool lends = false;
    for (uint32_t i = 0; i < call->count; i++)
        if (is_pointer(run, &call->arguments[i]))
            lends |= apply_argument(run, state, call, model, i);
    if ((model->flags & MODEL_OPEN) || (lends && !(model->flags & (MODEL_PURE | MODEL_CONST))))
        clobber_by_unknown_code(run, state, lends);
    if ((model->flags & (MODEL_OPEN | MODEL_DESCRIBED)) == MODEL_OPEN &&
        run->instruction->result == IR_NONE)
        state->flags |= STATE_MAY_HAVE_STOPPED;
    if (model->flags & MODEL_RETURNS_TWICE)
        return_twice(run, state);

    if (can_return(run, state, call, model))
        model_result(run, state, call, model);
    else
        state_discard(&run->pool, state);
}
