#include "witness/values.h"

#include "witness/contents.h"

/* Masks below this leave too few bits to hold an address. */
enum {
    SMALL_MASK = 4096
};

static expression_id operate(const struct path *path, enum ir_opcode opcode, struct ir_type type,
                             expression_id a, expression_id b)
{
    return expression_operate(&path->trial->expressions, opcode, type, a, b);
}

static expression_id local_root(struct path *path, uint32_t index)
{
    const struct ir_function *function = path_function(path);
    uint32_t key = path->frame->first_key + function->values.count + index;
    const struct action *known = trie_get(&path->values, key);
    /* Only code in its scope can name it, so after its end a loop has entered that scope again. */
    if (known && known->frame == path->frame &&
        storage_at(path, known->root)->status != OBJECT_ENDED)
        return known->root;
    const struct ir_local *local = &function->locals.items[index];
    struct action *address = storage_create(path, TARGET_STACK, SOURCE_NONE, NULL);
    struct storage *storage = storage_edit(path, address->root);
    storage->local = local;
    storage->size =
        local->size >= 0 ? expression_number(&path->trial->expressions, local->size) : 0;
    contents_fill(path, storage_address(path, address, 0), ALL_BYTES, CONTENT_UNDEFINED,
                  SOURCE_NONE, address);
    path_bind(path, address, function->values.count + index);
    return address->root;
}

const struct action *values_operand(struct path *path, struct ir_operand operand,
                                    struct ir_type type)
{
    if (operand.kind == IR_VALUE)
        return trie_get(&path->values, path->frame->first_key + operand.index);
    if (operand.kind == IR_UNKNOWN || (operand.kind == IR_NUMBER && type.kind == IR_OTHER))
        return path_unknown(path, type, SOURCE_ANSWER, NULL);
    if (operand.kind == IR_NUMBER)
        return path_constant(path, range_wrap_number(operand.number, type));
    expression_id root = operand.kind == IR_LOCAL    ? local_root(path, operand.index)
                         : operand.kind == IR_SYMBOL ? storage_of_symbol(path, operand.index)
                                                     : 0;
    struct action *address = path_act(path, ACTION_VALUE);
    address->root = root;
    address->number = expression_number(&path->trial->expressions, root ? operand.number : 0);
    return address;
}

expression_id values_numeric(const struct path *path, const struct action *value)
{
    if (!value->root)
        return value->number;
    struct address address = storage_address(path, value, 0);
    return address.offset == path->trial->zero
               ? address.root
               : operate(path, IR_ADD, path->trial->pointer_type, address.root, address.offset);
}

struct range values_range(const struct path *path, const struct action *value)
{
    return solver_range(&path->solver, values_numeric(path, value));
}

bool values_is_null(const struct path *path, const struct action *value)
{
    return range_is_zero(solver_range(&path->solver, value->root ? value->root : value->number));
}

const struct ir_symbol *values_literal(const struct path *path, const struct action *value)
{
    const struct storage *storage = storage_at(path, value->root);
    return storage->kind == TARGET_LITERAL && value->number == path->trial->zero
               ? trial_symbol(path->trial, storage->symbol)
               : NULL;
}

static bool holds_address(const struct path *path, struct ir_type type)
{
    return type.kind != IR_OTHER && type.bits >= path->trial->pointer_type.bits;
}

struct action *values_convert(struct path *path, enum action_kind kind, const struct action *value,
                              struct ir_type type)
{
    struct action *result = path_pass(path, kind, value);
    if (type.kind == IR_OTHER || (value->root && holds_address(path, type)))
        return result;
    result->root = 0;
    result->number = operate(path, IR_CONVERT, type, values_numeric(path, value), 0);
    if (type.kind == IR_POINTER &&
        trial_expression(path->trial, result->number)->kind != EXPRESSION_NUMBER) {
        result->root = result->number;
        result->number = path->trial->zero;
    }
    return result;
}

static expression_id as_offset(const struct path *path, const struct action *value)
{
    return operate(path, IR_CONVERT, path->trial->offset_type, values_numeric(path, value), 0);
}

/* False unless the operation moves a pointer within its object, or measures a distance in one. */
static bool move_pointer(struct path *path, struct action *result, enum ir_opcode opcode,
                         struct ir_type type)
{
    struct ir_type offset_type = path->trial->offset_type;
    const struct action *a = result->inputs[0], *b = result->inputs[1];
    bool subtracts = opcode == IR_SUBTRACT || opcode == IR_DIFFERENCE;
    if (!b || !a->root || !(subtracts || opcode == IR_ADD || opcode == IR_OFFSET))
        return false;
    if (!b->root && opcode != IR_DIFFERENCE) {
        result->root = a->root;
        result->number = operate(path, subtracts ? IR_SUBTRACT : IR_ADD, offset_type, a->number,
                                 as_offset(path, b));
        return true;
    }
    struct address left = storage_address(path, a, 0), right = storage_address(path, b, 0);
    if (!subtracts || left.root != right.root)
        return false;
    result->number = operate(path, IR_CONVERT, type,
                             operate(path, IR_SUBTRACT, offset_type, left.offset, right.offset), 0);
    return true;
}

struct action *values_operate(struct path *path, enum ir_opcode opcode, struct ir_type type,
                              const struct action *a, const struct action *b)
{
    struct trial *trial = path->trial;
    bool compares = opcode >= IR_EQUAL && opcode <= IR_GREATER_EQUAL;
    struct condition condition =
        compares ? values_compare(path, opcode, a, b) : (struct condition){0};
    if (compares && condition.answer == ANSWER_MAYBE && !condition.a) {
        struct action *any = path_unknown(path, type, SOURCE_ANSWER, NULL);
        solver_narrow(&path->solver, any->number, range_between(0, 1));
        return any;
    }
    struct action *result = path_act(path, ACTION_VALUE);
    result->inputs[0] = a;
    result->inputs[1] = b;
    if (compares) {
        result->number = condition.a ? operate(path, opcode, type, condition.a, condition.b)
                                     : expression_number(&trial->expressions, condition.answer);
        return result;
    }
    if (move_pointer(path, result, opcode, type))
        return result;
    struct range mask = b ? values_range(path, b) : range_between(0, 0);
    if (opcode != IR_AND || mask.low < 0 || mask.high >= SMALL_MASK) {
        storage_escape(path, a->root);
        storage_escape(path, b ? b->root : 0);
    }
    expression_id left = values_numeric(path, a), right = b ? values_numeric(path, b) : 0;
    if (opcode == IR_DIFFERENCE)
        result->number = operate(path, IR_CONVERT, type,
                                 operate(path, IR_SUBTRACT, trial->pointer_type, left, right), 0);
    else
        result->number = operate(path, opcode == IR_OFFSET ? IR_ADD : opcode, type, left, right);
    return result;
}

struct action *values_inside(struct path *path, const struct action *pointer, enum source source,
                             const struct action *from)
{
    struct action *bytes = path_unknown(path, path->trial->offset_type, source, from);
    solver_narrow(&path->solver, bytes->number, range_between(0, INT32_MAX));
    return values_operate(path, IR_OFFSET, path->trial->pointer_type, pointer, bytes);
}

/* Whether no pointer into `other` can lead into the object `root`. */
static bool is_apart(const struct path *path, expression_id root, expression_id other)
{
    const struct storage *known = storage_at(path, root), *rival = storage_at(path, other);
    const struct action *maker = path_maker(path, other);
    if (known->kind == TARGET_UNKNOWN)
        return false;
    if (rival->kind != TARGET_UNKNOWN)
        return known->kind != TARGET_LITERAL || rival->kind != TARGET_LITERAL;
    return known->birth && (!known->has_escaped || (maker && maker->time < known->birth->time));
}

struct condition values_compare(struct path *path, enum ir_opcode comparison,
                                const struct action *a, const struct action *b)
{
    struct trial *trial = path->trial;
    struct address left = storage_address(path, a, 0), right = storage_address(path, b, 0);
    struct condition condition = {comparison, left.offset, right.offset, ANSWER_MAYBE};
    if (left.root == trial->undefined || right.root == trial->undefined)
        return (struct condition){comparison, .answer = ANSWER_MAYBE};
    if (left.root != right.root) {
        condition.a = values_numeric(path, a);
        condition.b = values_numeric(path, b);
        bool is_null_test = condition.a == trial->zero || condition.b == trial->zero;
        struct range offset = solver_range(&path->solver, left.root ? left.offset : right.offset);
        bool differ = is_null_test ? !range_has_zero(offset)
                                   : left.root && right.root &&
                                         (is_apart(path, left.root, right.root) ||
                                          is_apart(path, right.root, left.root)) &&
                                         !values_is_null(path, a) && !values_is_null(path, b);
        if (comparison < IR_LESS && differ)
            return (struct condition){comparison, .answer = comparison == IR_NOT_EQUAL};
        /* A pointer is null exactly if its root is. */
        if (comparison < IR_LESS && is_null_test) {
            condition.a = left.root ? left.root : right.root;
            condition.b = trial->zero;
        }
    }
    condition.answer = solver_decide(&path->solver, comparison, condition.a, condition.b);
    return condition;
}

bool values_assume(struct path *path, enum ir_opcode comparison, const struct action *a,
                   const struct action *b)
{
    struct condition condition = values_compare(path, comparison, a, b);
    if (condition.answer != ANSWER_MAYBE || !condition.a)
        return condition.answer != ANSWER_NO;
    if (!solver_assume(&path->solver, comparison, condition.a, condition.b))
        return false;
    struct address left = storage_address(path, a, 0), right = storage_address(path, b, 0);
    if (comparison != IR_EQUAL || !left.root || !right.root || left.root == right.root)
        return true;
    bool left_is_unknown = storage_at(path, left.root)->kind == TARGET_UNKNOWN,
         right_is_unknown = storage_at(path, right.root)->kind == TARGET_UNKNOWN;
    if (left_is_unknown && (!right_is_unknown || left.root > right.root))
        contents_unite(path, left, right);
    else if (right_is_unknown)
        contents_unite(path, right, left);
    return true;
}
