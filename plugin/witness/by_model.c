/* A call to a function that is known by its model, on one path. */
#include "witness/invoke.h"

#include "memory/bucket.h"
#include "witness/contents.h"
#include "witness/edges.h"
#include "witness/faults.h"
#include "witness/values.h"

#include <string.h>

/* Stands for strlen where other pure functions have their symbol. */
#define LENGTH_KEY UINT64_MAX

struct modelled {
    struct path *path;
    const struct invocation *call;
    const struct model *model;
    struct action *outcome;
};

static struct ir_type size_type(const struct path *path)
{
    return (struct ir_type){IR_INTEGER, path->trial->pointer_type.bits, false};
}

/* The product of the one or two arguments that a model names; 0 if it names none. */
static expression_id product_of(const struct modelled *at, const uint8_t positions[2])
{
    struct expressions *expressions = &at->path->trial->expressions;
    expression_id product = 0;
    for (int i = 0; i < 2 && positions[i] < at->call->count; i++) {
        expression_id factor =
            expression_operate(expressions, IR_CONVERT, size_type(at->path),
                               values_numeric(at->path, at->call->arguments[positions[i]]), 0);
        product =
            i ? expression_operate(expressions, IR_MULTIPLY, size_type(at->path), product, factor)
              : factor;
    }
    return product;
}

static struct range extent_of(const struct modelled *at, uint32_t position)
{
    expression_id bytes = product_of(at, model_argument(at->model, position)->extent);
    return bytes ? solver_range(&at->path->solver, bytes) : range_between(1, UINT64_MAX);
}

/* The result of a function that gives the same for the same arguments and bytes. */
static const struct action *pure_result(const struct modelled *at, uint64_t key,
                                        struct ir_type type, const struct action *const *arguments,
                                        uint32_t count)
{
    struct path *path = at->path;
    enum source source = SOURCE_NONE;
    bool reads_memory = false, key_is_length = key == LENGTH_KEY;
    for (uint32_t i = 0; i < count; i++) {
        const struct storage *storage = storage_at(path, arguments[i]->root);
        key = hash_mix(hash_mix(key, values_numeric(path, arguments[i])), storage->stamp);
        reads_memory |= arguments[i]->root != 0;
        enum source own = path_source(path, arguments[i]->number);
        source = own > source && arguments[i]->source != SOURCE_ANSWER ? own : source;
    }
    if (!(at->model->flags & (MODEL_LIBRARY | MODEL_CONST)) && path->unknown_code)
        key = hash_mix(key, path->unknown_code->time);
    /* The variable is shared with other paths, but the actions on this one are its own. */
    uint32_t *known = map_at(&path->trial->pure_results, key);
    if (reads_memory || !source)
        source = key_is_length || !reads_memory ? SOURCE_STATE : SOURCE_TEXT;
    if (*known == MAP_MISSING) {
        struct action *made = path_unknown(path, type, source, NULL);
        made->inputs[0] = count ? arguments[0] : NULL;
        made->inputs[1] = count > 1 ? arguments[1] : NULL;
        *known = made->root ? made->root : made->number;
        return made;
    }
    struct action *value = path_act(path, ACTION_VALUE);
    value->root = type.kind == IR_POINTER ? *known : 0;
    value->number = type.kind == IR_POINTER ? path->trial->zero : *known;
    return value;
}

static const struct action *length_of(const struct modelled *at, const struct action *string)
{
    const struct ir_symbol *literal = values_literal(at->path, string);
    if (literal)
        return path_constant(at->path, (wide)strlen(literal->name));
    const struct action *length = pure_result(at, LENGTH_KEY, size_type(at->path), &string, 1);
    solver_narrow(&at->path->solver, length->number, range_between(0, INT32_MAX - 1));
    return length;
}

static bool check_argument(const struct modelled *at, uint32_t position)
{
    struct path *path = at->path;
    const struct model_argument *argument = model_argument(at->model, position);
    uint16_t stores = MODEL_WRITES | MODEL_ALLOCATES | MODEL_REPLACES;
    struct operation operation = {.kind = argument->flags & stores ? PROBE_WRITE : PROBE_READ,
                                  .pointer = at->call->arguments[position],
                                  .may_be_null = argument->flags & MODEL_NULLABLE,
                                  .is_initialiser = true};
    if (argument->flags & (MODEL_READS | stores)) {
        struct range extent = extent_of(at, position);
        if (extent.high <= 0)
            return true;
        if (extent.low <= 0 && values_is_null(path, operation.pointer))
            operation.assumptions = ASSUMPTION_BIT(ASSUME_USE);
        operation.may_be_null |= extent.low <= 0 && !operation.assumptions;
        if (argument->flags & MODEL_EXACT)
            operation.size = product_of(at, argument->extent);
        if (position == 0 && model_copies_string(at->model) && at->call->count > 1) {
            operation.pointer =
                values_operate(path, IR_OFFSET, path->trial->pointer_type, operation.pointer,
                               length_of(at, at->call->arguments[1]));
            operation.size = expression_number(&path->trial->expressions, 1);
        }
    } else if (argument->flags & (MODEL_RELEASES | MODEL_DROPS)) {
        if (!(argument->flags & MODEL_NONNULL) || storage_at(path, operation.pointer->root)->status)
            return true;
    } else if (!(argument->flags & MODEL_NONNULL) || operation.may_be_null) {
        /* An unknown function most likely reads what it is given, but may only note the address. */
        if (!(argument->flags & MODEL_KEEPS))
            return true;
        operation.may_be_null = true;
        if (operation.pointer->root != path->trial->undefined &&
            !(argument->flags & MODEL_RETAINS) &&
            !ir_takes_const(path->trial->input->unit, at->call->symbol, position))
            operation.assumptions = ASSUMPTION_BIT(ASSUME_USE);
    }
    return faults_check(path, operation);
}

static bool check_overlap(const struct modelled *at)
{
    if (!(at->model->flags & MODEL_NO_OVERLAP) || at->call->count < 2)
        return true;
    struct operation copy = {PROBE_COPY, at->call->arguments[0], at->call->arguments[1],
                             .size = product_of(at, at->model->arguments[0].extent)};
    if (model_copies_string(at->model)) {
        /* A string is taken to have at least one character. */
        wide length = values_range(at->path, length_of(at, copy.other)).low;
        copy.size = expression_number(&at->path->trial->expressions, length > 1 ? length + 1 : 2);
    }
    return faults_check(at->path, copy);
}

static struct cell pointer_cell(const struct path *path, const struct action *place)
{
    return (struct cell){storage_address(path, place, 0), path->trial->pointer_type, PLAIN_POINTER,
                         NULL};
}

static struct action *allocate(const struct modelled *at, bool may_fail)
{
    struct path *path = at->path;
    const struct model *model = at->model;
    struct action *address =
        model->result == MODEL_RESULT_STACK
            ? storage_create(path, TARGET_STACK, SOURCE_NONE, at->outcome)
            : invoke_allocate(path, model->result == MODEL_RESULT_FRESH ? NULL : model->family,
                              may_fail, at->outcome, NULL);
    storage_edit(path, address->root)->size = product_of(at, model->size);
    if (model->size[0] < at->call->count)
        address->inputs[1] = at->call->arguments[model->size[0]];
    bool is_undefined =
        (model->flags & MODEL_UNINITIALISED) && model->result != MODEL_RESULT_RESIZED;
    contents_fill(path, storage_address(path, address, 0), ALL_BYTES,
                  model->flags & MODEL_ZEROED ? CONTENT_ZERO
                  : is_undefined              ? CONTENT_UNDEFINED
                                              : CONTENT_UNKNOWN,
                  SOURCE_STATE, address);
    return address;
}

static void write_argument(const struct modelled *at, uint32_t position)
{
    struct path *path = at->path;
    const struct invocation *call = at->call;
    const struct model *model = at->model;
    struct address to = storage_address(path, call->arguments[position], 0);
    struct range extent = extent_of(at, position);
    int64_t size =
        range_is_single(extent) && extent.low < ALL_BYTES ? (int64_t)extent.low : IR_UNKNOWN_SIZE;
    bool zeroes = position == 0 && (model->flags & MODEL_FILLS) &&
                  (model->fill_argument >= call->count ||
                   values_is_null(path, call->arguments[model->fill_argument]));
    expression_id bytes = product_of(at, model_argument(model, position)->extent);
    if (zeroes && bytes && bytes == storage_at(path, to.root)->size)
        size = ALL_BYTES;
    if (position == 0 && (model->flags & MODEL_COPIES) && call->count > 1)
        contents_copy(path, to, storage_address(path, call->arguments[1], 0), size, at->outcome);
    else if (zeroes && size >= 0)
        contents_fill(path, to, size, CONTENT_ZERO, SOURCE_NONE, at->outcome);
    else if (size < 0 && to.offset != path->trial->zero)
        contents_fill_array(path, to, PLAIN_BYTE, SOURCE_ANSWER, at->outcome);
    else
        contents_fill(path, to, extent.high < ALL_BYTES ? (int64_t)extent.high : IR_UNKNOWN_SIZE,
                      CONTENT_UNKNOWN, SOURCE_ANSWER, at->outcome);
}

/* getline and its kin: the pointer at `place` now holds a block, which may be the old one. */
static void replace_block(const struct modelled *at, const struct action *place)
{
    struct path *path = at->path;
    const struct action *old = contents_load(path, pointer_cell(path, place));
    if (values_is_null(path, old)) {
        contents_store(path, pointer_cell(path, place), allocate(at, false));
    } else if (old->root) {
        storage_edit(path, old->root)->size = 0;
        contents_fill(path, storage_address(path, old, 0), ALL_BYTES, CONTENT_UNKNOWN,
                      SOURCE_ANSWER, at->outcome);
    }
}

static bool release_argument(const struct modelled *at, uint32_t position)
{
    const struct action *pointer = at->call->arguments[position];
    const struct storage *storage =
        storage_at(at->path, storage_address(at->path, pointer, 0).root);
    bool fits = storage->family && model_releases_family(at->model, storage->family);
    if (model_argument(at->model, position)->flags & MODEL_KEEPS)
        storage_escape_contents(at->path, pointer->root);
    return faults_release(at->path,
                          (struct operation){.pointer = pointer,
                                             .family = fits ? storage->family : at->model->family},
                          false);
}

static void keep_argument(const struct modelled *at, uint32_t position)
{
    struct path *path = at->path;
    expression_id root = storage_address(path, at->call->arguments[position], 0).root;
    if (root && path->tracked && storage_at(path, path->tracked)->status == OBJECT_OWNED &&
        storage_leads_to(path, root, path->tracked) &&
        ir_takes_const(path->trial->input->unit, at->call->symbol, position))
        path->assumptions |= ASSUMPTION_BIT(ASSUME_BORROWING);
    else
        storage_lend(path, root, at->outcome);
}

/* False if the path ends. */
static bool apply_argument(const struct modelled *at, uint32_t position)
{
    struct path *path = at->path;
    const struct model_argument *argument = model_argument(at->model, position);
    const struct action *pointer = at->call->arguments[position];
    if (argument->flags & MODEL_EXPORTS)
        storage_escape_contents(path, pointer->root);
    if (at->model->result == MODEL_RESULT_RESIZED && position == at->model->result_argument)
        return true;
    /* Dropping the only reference destroys; with others about, the object merely escapes. */
    const struct storage *storage = storage_at(path, pointer->root);
    if ((argument->flags & MODEL_RELEASES) ||
        ((argument->flags & MODEL_DROPS) && storage->status != OBJECT_PLAIN &&
         (!storage->has_escaped || storage->status == OBJECT_RELEASED)))
        return release_argument(at, position);
    if (!pointer->root || values_is_null(path, pointer))
        return true;
    if (argument->flags & MODEL_REPLACES)
        replace_block(at, pointer);
    else if (argument->receives_pointer_into < at->call->count)
        contents_store(path, pointer_cell(path, pointer),
                       values_inside(path, at->call->arguments[argument->receives_pointer_into],
                                     SOURCE_TEXT, at->outcome));
    else if ((argument->flags & MODEL_WRITES) && !(argument->flags & MODEL_ALLOCATES))
        write_argument(at, position);
    if (argument->flags & MODEL_KEEPS)
        keep_argument(at, position);
    return true;
}

static const struct action *plain_result(const struct modelled *at)
{
    struct path *path = at->path;
    const struct model *model = at->model;
    struct ir_type type = path_result_type(path);
    if (type.kind == IR_OTHER)
        return NULL;
    const struct action *value =
        (model->flags & (MODEL_PURE | MODEL_CONST)) && !(model->flags & MODEL_MAY_FAIL)
            ? pure_result(at, at->call->symbol, type, at->call->arguments, at->call->count)
            : path_unknown(path, type, SOURCE_ANSWER, at->outcome);
    if (model->flags & MODEL_NEVER_NULL)
        solver_assume(&path->solver, IR_NOT_EQUAL, values_numeric(path, value), path->trial->zero);
    if (model->has_range && type.kind == IR_INTEGER && (type.is_signed || model->lowest >= 0))
        solver_narrow(&path->solver, value->number, range_between(model->lowest, model->highest));
    return value;
}

/* Forks the path: returns the one on which the call fails, while `at` goes on with success. */
static struct modelled fork_failure(struct modelled *at, enum source source)
{
    struct modelled failed = *at;
    failed.path = path_fork(at->path);
    failed.outcome = invoke_outcome(failed.path, at->call, 1);
    failed.outcome->source = source;
    failed.outcome->flags = ACTION_FINDS_NULL;
    edges_note_choice(failed.path, failed.outcome);
    at->outcome = invoke_outcome(at->path, at->call, 0);
    at->outcome->source = source;
    at->outcome->flags = ACTION_FINDS_SET;
    edges_note_choice(at->path, at->outcome);
    return failed;
}

static void finish_with_null(const struct modelled *failed)
{
    if (!edges_is_banned(failed->path, 1))
        invoke_finish(failed->path, path_constant(failed->path, 0), failed->outcome);
}

/* realloc: null and no change, or a new block in place of the old. */
static void resize(struct modelled *at)
{
    struct path *path = at->path;
    const struct model *model = at->model;
    const struct action *old = at->call->arguments[model->result_argument];
    bool may_fail = model->flags & MODEL_MAY_FAIL;
    if (values_is_null(path, old)) {
        invoke_finish(path, allocate(at, may_fail), at->outcome);
        return;
    }
    if (may_fail) {
        /* With a size of zero it may return null having freed the block, and only the heap's
         * functions promise to keep it otherwise. */
        struct modelled failed = fork_failure(at, SOURCE_FAILURE);
        expression_id size = product_of(at, model->size);
        if (!model->family || strcmp(model->family, MODEL_HEAP_FAMILY) != 0)
            storage_escape(failed.path, old->root);
        if (!size || solver_assume(&failed.path->solver, IR_NOT_EQUAL, size, path->trial->zero))
            finish_with_null(&failed);
    }
    storage_escape_contents(path, old->root);
    if (release_argument(at, model->result_argument))
        invoke_finish(path, allocate(at, false), at->outcome);
}

/* asprintf and its kin: a result that says whether the argument now holds a new block. */
static void allocate_through(struct modelled *at, const struct action *place)
{
    struct path *path = at->path;
    const struct action *result = plain_result(at), *zero = path_constant(path, 0);
    if (result && at->model->success != MODEL_SUCCESS_ALWAYS) {
        struct modelled failed = fork_failure(at, SOURCE_FAILURE);
        contents_fill(failed.path, storage_address(path, place, 0),
                      path->trial->input->unit->pointer_size, CONTENT_UNKNOWN, SOURCE_ANSWER,
                      failed.outcome);
        if (!edges_is_banned(path, 1) &&
            values_assume(failed.path, model_result_test(at->model, false), result, zero))
            invoke_finish(failed.path, result, failed.outcome);
        if (!values_assume(path, model_result_test(at->model, true), result, zero))
            return;
    }
    contents_store(path, pointer_cell(path, place), allocate(at, !result));
    invoke_finish(path, result, at->outcome);
}

static const struct action *derived_result(struct modelled *at)
{
    struct path *path = at->path;
    const struct model *model = at->model;
    const struct action *source = at->call->arguments[model->result_argument];
    if (model->result == MODEL_RESULT_LENGTH)
        return length_of(at, source);
    if (model->result == MODEL_RESULT_ARGUMENT && !(model->flags & MODEL_MAY_FAIL))
        return source;
    if (path_result_type(path).kind != IR_POINTER || values_is_null(path, source))
        return plain_result(at);
    if (model->flags & MODEL_MAY_FAIL) {
        struct modelled failed =
            fork_failure(at, model->flags & MODEL_PURE ? SOURCE_TEXT : SOURCE_ANSWER);
        finish_with_null(&failed);
    }
    return model->result == MODEL_RESULT_INSIDE
               ? values_inside(path, source, SOURCE_TEXT, at->outcome)
               : source;
}

static void give_result(struct modelled *at)
{
    struct path *path = at->path;
    const struct invocation *call = at->call;
    const struct model *model = at->model;
    for (uint32_t i = 0; i < call->count && i < model->argument_count; i++)
        if (model->arguments[i].flags & MODEL_ALLOCATES) {
            allocate_through(at, call->arguments[i]);
            return;
        }
    bool has_source = model->result_argument < call->count;
    bool returns_pointer = path_result_type(path).kind != IR_INTEGER;
    bool is_new = model->flags & MODEL_NEW_IF_NULL
                      ? has_source && values_is_null(path, call->arguments[model->result_argument])
                      : model->result == MODEL_RESULT_NEW || model->result == MODEL_RESULT_STACK ||
                            model->result == MODEL_RESULT_FRESH;
    const struct action *result;
    if (model->result == MODEL_RESULT_RESIZED && has_source && returns_pointer) {
        resize(at);
        return;
    }
    if (model->flags & MODEL_POSITIVE_ERRNO) {
        /* Any call may change errno, so each mention is a cell of its own. */
        result = storage_create(path, TARGET_UNKNOWN, SOURCE_NONE, NULL);
        storage_edit(path, result->root)->is_errno = true;
    } else if (is_new && returns_pointer) {
        result = allocate(at, model->flags & MODEL_MAY_FAIL);
    } else {
        result = model->result >= MODEL_RESULT_ARGUMENT && has_source ? derived_result(at)
                                                                      : plain_result(at);
    }
    invoke_finish(path, result, at->outcome);
}

void invoke_by_model(struct path *path, const struct invocation *call, const struct model *model)
{
    struct modelled at = {path, call, model, NULL};
    for (uint32_t i = 0; i < call->count; i++)
        if (!check_argument(&at, i))
            return;
    if (!invoke_format(path, call, model->format_argument) || !check_overlap(&at) ||
        (model->flags & MODEL_NORETURN))
        return;
    at.outcome = invoke_outcome(path, call, 0);
    bool lends = false;
    for (uint32_t i = 0; i < call->count; i++) {
        uint16_t flags = model_argument(model, i)->flags;
        lends |= (flags & MODEL_KEEPS) && call->arguments[i]->root;
        if (!apply_argument(&at, i) ||
            ((flags & MODEL_EXITS) &&
             !values_assume(path, IR_EQUAL, call->arguments[i], path_constant(path, 0))))
            return;
    }
    if ((model->flags & MODEL_OPEN) || (lends && !(model->flags & (MODEL_PURE | MODEL_CONST))))
        storage_run_unknown(path, at.outcome);
    if ((model->flags & (MODEL_OPEN | MODEL_DESCRIBED)) == MODEL_OPEN &&
        path_instruction(path)->result == IR_NONE)
        at.outcome->flags |= ACTION_MAY_STOP;
    /* The second return comes from anywhere later in the function, so it is not followed. */
    if (model->flags & MODEL_RETURNS_TWICE)
        invoke_finish(path, path_constant(path, 0), at.outcome);
    else
        give_result(&at);
}
