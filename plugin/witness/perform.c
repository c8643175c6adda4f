#include "witness/perform.h"

#include "memory/bucket.h"
#include "witness/contents.h"
#include "witness/edges.h"
#include "witness/faults.h"
#include "witness/frontier.h"
#include "witness/goal.h"
#include "witness/invoke.h"
#include "witness/values.h"

const struct action *perform_operand(struct path *path, uint32_t position, struct ir_type type)
{
    return values_operand(path, path_instruction(path)->operands[position], type);
}

void perform_resume(struct path *path)
{
    if (goal_advance(path))
        frontier_add(path);
}

static void perform_opaque(struct path *path)
{
    const struct ir_instruction *instruction = path_instruction(path);
    enum source source = SOURCE_NONE;
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        if (instruction->operands[i].kind == IR_UNKNOWN)
            continue;
        const struct action *operand = perform_operand(path, i, path->trial->pointer_type);
        enum source own = path_source(path, operand->number);
        source = own > source ? own : source;
        storage_escape(path, operand->root);
    }
    path_define(path,
                path_unknown(path, path_result_type(path), source ? source : SOURCE_STATE, NULL));
}

static void perform_undefined(struct path *path)
{
    if (path_result_type(path).kind != IR_POINTER) {
        path_define(path, path_unknown(path, path_result_type(path), SOURCE_FORGOTTEN, NULL));
        return;
    }
    struct action *value = path_act(path, ACTION_VALUE);
    value->root = path->trial->undefined;
    value->number = path->trial->zero;
    path_define(path, value);
}

bool perform_check_comparison(struct path *path, enum ir_opcode comparison, const struct action *a,
                              const struct action *b)
{
    const struct ir_instruction *instruction = path_instruction(path);
    if (instruction->type.kind != IR_POINTER)
        return true;
    if (comparison >= IR_LESS)
        return faults_check(path, (struct operation){PROBE_ORDER, a, b, .offset = 0});
    return instruction->operands[1].kind != IR_NULL ||
           faults_check(path, (struct operation){PROBE_NULL_TEST, a, .offset = 0});
}

static bool perform_arithmetic(struct path *path)
{
    const struct ir_instruction *instruction = path_instruction(path);
    enum ir_opcode opcode = instruction->opcode;
    struct ir_type type = path_result_type(path);
    bool compares = opcode >= IR_EQUAL && opcode <= IR_GREATER_EQUAL;
    struct ir_type first = compares || opcode == IR_CONVERT ? instruction->type : type;
    if (type.kind == IR_OTHER || first.kind == IR_OTHER) {
        perform_opaque(path);
        return true;
    }
    const struct action *a = perform_operand(path, 0, first), *b = NULL;
    if (instruction->operand_count > 1)
        b = perform_operand(path, 1, opcode == IR_OFFSET ? path->trial->offset_type : first);
    if ((compares && !perform_check_comparison(path, opcode, a, b)) ||
        (opcode == IR_DIFFERENCE &&
         !faults_check(path, (struct operation){PROBE_SUBTRACT, a, b, .offset = 0})))
        return false;
    /* A size that is cut down to an int is taken to fit. */
    struct range range = opcode == IR_CONVERT && !a->root && type.is_signed && type.bits >= 32 &&
                                 (first.bits > type.bits || (first.bits == 64 && !first.is_signed))
                             ? values_range(path, a)
                             : range_between(-1, -1);
    if (range.low >= 0 && (range.high < (wide)INT64_MAX || type.bits == 64) &&
        path_source(path, a->number) != SOURCE_ANSWER && range.low < range_of_type(type).high &&
        !solver_narrow(&path->solver, a->number, range_of_type(type)))
        return false;
    path_define(path, opcode == IR_CONVERT ? values_convert(path, ACTION_VALUE, a, type)
                                           : values_operate(path, opcode, type, a, b));
    return true;
}

/* The pointer that an access goes through; NULL if the path ends at it. */
static const struct action *accessed(struct path *path, uint32_t position, enum probe_kind kind)
{
    const struct ir_instruction *instruction = path_instruction(path);
    const struct action *pointer = perform_operand(path, position, path->trial->pointer_type);
    struct ir_operand operand = instruction->operands[position];
    struct operation operation = {
        .kind = kind,
        .pointer = pointer,
        .offset = instruction->offset,
        .size = instruction->size > 0
                    ? expression_number(&path->trial->expressions, instruction->size)
                    : 0,
        .is_initialiser = operand.kind == IR_LOCAL,
    };
    return !instruction->size || faults_check(path, operation) ? pointer : NULL;
}

static struct cell cell_of(const struct path *path, const struct action *pointer)
{
    const struct ir_instruction *access = path_instruction(path);
    return (struct cell){storage_address(path, pointer, access->offset), access->type,
                         bucket_of(access->field, access->type),
                         access->flags & IR_BIT_FIELD ? access->field : NULL};
}

static bool is_whole(const struct ir_instruction *access)
{
    return access->type.kind != IR_OTHER && access->size == (access->type.bits + 7) / 8;
}

static bool perform_load(struct path *path)
{
    const struct ir_instruction *load = path_instruction(path);
    const struct action *pointer = accessed(path, 0, PROBE_READ);
    if (!pointer)
        return false;
    struct cell cell = cell_of(path, pointer);
    if ((!is_whole(load) && !cell.bit_field) || load->type.kind == IR_OTHER ||
        (load->flags & IR_VOLATILE)) {
        if (load->type.kind == IR_POINTER || load->size > 8)
            storage_escape_contents(path, cell.address.root);
        path_define(path, path_unknown(path, path_result_type(path), SOURCE_STATE, NULL));
        return true;
    }
    bool is_tested = layout_feeds_branch(path->frame->layout, path->at);
    const struct action *old = is_tested ? contents_maybe_changed(path, cell) : NULL;
    if (old && !edges_is_banned(path, 1)) {
        struct path *changed = path_fork(path);
        path_define(changed, contents_reload(changed, cell, old));
        changed->repeats = 1;
        perform_resume(changed);
    }
    struct action *value = contents_load(path, cell);
    /* A program that passes errno on, untested, does so after a failure. */
    if (storage_at(path, cell.address.root)->is_errno && !is_tested && !value->root &&
        !solver_narrow(&path->solver, value->number, range_between(1, INT16_MAX)))
        return false;
    path_define(path, value);
    return true;
}

static bool perform_store(struct path *path)
{
    const struct ir_instruction *store = path_instruction(path);
    const struct action *pointer = accessed(path, 0, PROBE_WRITE);
    if (!pointer)
        return false;
    const struct action *value = perform_operand(path, 1, store->type);
    struct cell cell = cell_of(path, pointer);
    if (is_whole(store) && !(store->flags & (IR_VOLATILE | IR_BIT_FIELD))) {
        contents_store(path, cell, value);
        return true;
    }
    storage_escape(path, value->root);
    contents_fill(path, cell.address, store->size, CONTENT_UNKNOWN,
                  store->flags & IR_BIT_FIELD ? SOURCE_FORGOTTEN : SOURCE_STATE, NULL);
    return true;
}

static bool perform_fill(struct path *path)
{
    const struct ir_instruction *instruction = path_instruction(path);
    bool copies = instruction->opcode == IR_COPY_MEMORY;
    const struct action *from = copies ? accessed(path, 1, PROBE_READ) : NULL;
    const struct action *to = copies && !from ? NULL : accessed(path, 0, PROBE_WRITE);
    if (!to)
        return false;
    struct action *fill = path_act(path, ACTION_VALUE);
    if (copies)
        contents_copy(path, storage_address(path, to, 0), storage_address(path, from, 0),
                      instruction->size, fill);
    else
        contents_fill(path, storage_address(path, to, 0), instruction->size, CONTENT_ZERO,
                      SOURCE_NONE, fill);
    return true;
}

/* False if the path ends. */
static bool perform_simple(struct path *path)
{
    switch (path_instruction(path)->opcode) {
    case IR_UNDEFINED:
        perform_undefined(path);
        return true;
    case IR_OPAQUE:
        perform_opaque(path);
        return true;
    case IR_COPY:
        path_define(
            path, path_pass(path, ACTION_VALUE, perform_operand(path, 0, path_result_type(path))));
        return true;
    case IR_LOAD:
        return perform_load(path);
    case IR_STORE:
        return perform_store(path);
    case IR_COPY_MEMORY:
    case IR_ZERO_MEMORY:
        return perform_fill(path);
    case IR_END_SCOPE:
        invoke_end_local(path, path_instruction(path)->operands[0].index);
        return true;
    default:
        return perform_arithmetic(path);
    }
}

void perform_path(struct path *path)
{
    if (path->pending) {
        invoke_pending(path);
        return;
    }
    do {
        path->at = path->next++;
        switch (path_instruction(path)->opcode) {
        case IR_CALL:
            invoke_call(path);
            return;
        case IR_RETURN:
            invoke_return(path);
            return;
        case IR_JUMP:
        case IR_BRANCH:
        case IR_SWITCH:
            edges_follow(path);
            return;
        case IR_UNREACHABLE:
            return;
        default:
            break;
        }
    } while (perform_simple(path) && goal_advance(path));
}
