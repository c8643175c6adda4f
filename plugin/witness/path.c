#include "witness/trial.h"

struct path *path_fork(struct path *path)
{
    struct trial *trial = path->trial;
    struct path *copy = arena_copy(&trial->arena, path, sizeof *path);
    path->solver.writer.number = ++trial->writers;
    copy->solver.writer.number = ++trial->writers;
    return copy;
}

struct action *path_act(struct path *path, enum action_kind kind)
{
    struct action *action = arena_allocate_raw(&path->trial->arena, sizeof *action);
    *action = (struct action){.previous = path->last,
                              .frame = path->frame,
                              .at = path->at,
                              .time = path->last ? path->last->time + 1 : 1,
                              .defines = IR_NONE,
                              .callee = IR_NONE,
                              .kind = kind};
    path->last = action;
    path->trial->steps++;
    return action;
}

struct action *path_pass(struct path *path, enum action_kind kind, const struct action *value)
{
    struct action *action = path_act(path, kind);
    action->root = value->root;
    action->number = value->number;
    action->inputs[0] = value;
    return action;
}

const struct action *path_constant(struct path *path, wide number)
{
    struct action *constant = ARENA_NEW(&path->trial->arena, struct action);
    constant->number = expression_number(&path->trial->expressions, number);
    return constant;
}

struct action *path_unknown(struct path *path, struct ir_type type, enum source source,
                            const struct action *from)
{
    struct trial *trial = path->trial;
    struct action *value = path_act(path, ACTION_VALUE);
    expression_id variable =
        expression_variable(&trial->expressions, type.kind == IR_OTHER ? trial->offset_type : type);
    value->root = type.kind == IR_POINTER ? variable : 0;
    value->number = type.kind == IR_POINTER ? trial->zero : variable;
    value->source = source;
    value->inputs[0] = from;
    while (trial->makers.count <= variable)
        VECTOR_PUSH(&trial->arena, &trial->makers, NULL);
    trial->makers.items[variable] = value;
    return value;
}

void path_bind(struct path *path, struct action *value, uint32_t index)
{
    value->defines = index;
    trie_put(path->solver.writer, &path->values, path->frame->first_key + index, value);
}

void path_define(struct path *path, struct action *value)
{
    if (path_instruction(path)->result != IR_NONE)
        path_bind(path, value, path_instruction(path)->result);
}

struct ir_type path_result_type(const struct path *path)
{
    uint32_t result = path_instruction(path)->result;
    return result == IR_NONE ? (struct ir_type){0} : path_function(path)->values.items[result].type;
}

const struct action *path_maker(const struct path *path, expression_id variable)
{
    const struct trial *trial = path->trial;
    return variable < trial->makers.count ? trial->makers.items[variable] : NULL;
}

/* Whether a part is shifted or scaled, as a byte is that goes into a larger number. */
static bool is_packed(const struct trial *trial, expression_id id)
{
    const struct expression *expression = trial_expression(trial, id);
    return id && expression->kind == EXPRESSION_OPERATION &&
           (expression->opcode == IR_SHIFT_LEFT || expression->opcode == IR_MULTIPLY ||
            is_packed(trial, expression->a) || is_packed(trial, expression->b));
}

static void note_test(struct path *path, struct action *test, expression_id id, bool is_packed)
{
    const struct expression *expression = trial_expression(path->trial, id);
    if (!id || expression->kind == EXPRESSION_NUMBER)
        return;
    if (expression->kind == EXPRESSION_OPERATION) {
        note_test(path, test, expression->a, is_packed);
        note_test(path, test, expression->b, is_packed);
        return;
    }
    const struct action *maker = path_maker(path, id), *choice = trie_get(&path->choices, id);
    enum source source = maker ? maker->source : SOURCE_STATE;
    if (source == SOURCE_TEXT && is_packed)
        source = SOURCE_STATE;
    if (source > test->source || !test->holder) {
        test->source = source > test->source ? source : test->source;
        test->holder = id;
    }
    if (choice && choice != test && (!test->earlier || choice->time > test->earlier->time))
        test->earlier = choice;
}

void path_note_test(struct path *path, struct action *test, expression_id expression)
{
    note_test(path, test, expression, is_packed(path->trial, expression));
}

enum source path_source(struct path *path, expression_id expression)
{
    struct action test = {0};
    note_test(path, &test, expression, false);
    return test.source;
}

void path_note_choice(struct path *path, const struct action *test, expression_id id)
{
    const struct expression *expression = trial_expression(path->trial, id);
    if (id && expression->kind == EXPRESSION_VARIABLE) {
        trie_put(path->solver.writer, &path->choices, id, test);
    } else if (id && expression->kind == EXPRESSION_OPERATION) {
        path_note_choice(path, test, expression->a);
        path_note_choice(path, test, expression->b);
    }
}
