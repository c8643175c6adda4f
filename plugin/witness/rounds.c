#include "witness/rounds.h"

#include "witness/contents.h"
#include "witness/values.h"

enum {
    MOST_ROUNDS = 3,
    MOST_COUNTED_ROUNDS = 12,
    ROUNDS_AFTER_SKIP = 2,
};

struct rounds {
    const struct frame *frame;
    const struct action *start; /* the last action before this round */
    uint32_t count, limit;
    bool has_skipped;
};

static uint32_t key_of(const struct path *path, uint32_t head)
{
    const struct ir_function *function = path_function(path);
    return path->frame->first_key + function->values.count + function->locals.count + head;
}

static const struct rounds *rounds_of(const struct path *path, uint32_t head)
{
    const struct rounds *rounds = trie_get(&path->values, key_of(path, head));
    return rounds && rounds->frame == path->frame ? rounds : NULL;
}

uint32_t rounds_so_far(const struct path *path, uint32_t block)
{
    uint32_t head = layout_loop(path->frame->layout, block);
    const struct rounds *rounds = head == IR_NONE ? NULL : rounds_of(path, head);
    return rounds ? rounds->count : 0;
}

static bool is_constant(const struct path *path, const struct action *value)
{
    return value && trial_expression(path->trial, value->number)->kind == EXPRESSION_NUMBER;
}

static wide constant_of(const struct path *path, const struct action *value)
{
    return trial_expression(path->trial, value->number)->number;
}

/* Whether the value is the result of an addition, or a copy of one. */
static bool is_stepped(const struct action *value)
{
    for (; value && value->time; value = value->inputs[0]) {
        enum ir_opcode opcode = action_instruction(value)->opcode;
        if (opcode == IR_ADD || opcode == IR_SUBTRACT || opcode == IR_OFFSET)
            return true;
    }
    return false;
}

/* The test of the last round that kept the loop going by comparing a known counter; or NULL. */
static const struct action *counting_test(const struct path *path, const struct rounds *rounds,
                                          uint32_t head)
{
    const struct layout *layout = path->frame->layout;
    const struct action *found = NULL;
    for (const struct action *at = path->last; at != rounds->start; at = at->previous) {
        if (at->kind != ACTION_EDGE || at->frame != path->frame ||
            action_instruction(at)->opcode != IR_BRANCH || !is_constant(path, at->inputs[0]) ||
            !is_constant(path, at->inputs[1]) || at->inputs[0]->root != at->inputs[1]->root)
            continue;
        uint32_t other = layout->graph->nodes[action_block(at)].successors.items[!at->side];
        if (!flow_in_loop(layout->graph, other, head) && layout->to_return[other] != UNREACHABLE &&
            (is_stepped(at->inputs[0]) || is_stepped(at->inputs[1])))
            found = at;
    }
    return found;
}

/* Whether the address differs from round to round, as far as its expression shows. */
static bool moves(const struct action *access)
{
    const struct ir_instruction *instruction = action_instruction(access);
    const struct ir_instruction *address =
        layout_definition(access->frame->layout, instruction->operands[0]);
    return instruction->opcode == IR_CALL ||
           (address && (address->opcode == IR_PHI ||
                        (address->opcode == IR_OFFSET && address->operands[1].kind != IR_NUMBER)));
}

static void forget_memory(struct path *path, const struct rounds *rounds)
{
    const struct action *last = path->last;
    for (const struct action *at = last; at != rounds->start; at = at->previous) {
        if ((at->kind != ACTION_LOAD && at->kind != ACTION_STORE) || !at->holder)
            continue;
        if (moves(at) && (at->root || at->kind == ACTION_STORE))
            storage_escape_contents(path, at->holder);
        const struct content *entry = storage_at(path, at->holder)->contents;
        while (at->kind == ACTION_STORE && entry && entry->value != at)
            entry = entry->older;
        if (at->kind != ACTION_STORE || !entry)
            continue;
        struct address address = {at->holder, entry->offset};
        if (moves(at))
            contents_fill_array(path, address, at->bucket, SOURCE_FORGOTTEN, NULL);
        else
            contents_fill(path, address, entry->size, CONTENT_UNKNOWN, SOURCE_FORGOTTEN, NULL);
    }
}

/* The value that a phi had in the round before, or NULL. */
static const struct action *previous_value(const struct action *value, const struct rounds *rounds)
{
    const struct action *at = rounds->start;
    for (; at && at->frame == value->frame && at->kind != ACTION_EDGE; at = at->previous)
        if (at->defines == value->defines)
            return at;
    return NULL;
}

/* The values that a phi can have in a later round: from its present one on, and for the counter
 * up to the last that passes the test. */
static struct range later_values(const struct path *path, const struct action *now,
                                 const struct action *before, const struct action *test,
                                 bool *is_counter)
{
    wide value = constant_of(path, now), step = value - constant_of(path, before);
    wide last = step > 0 ? INT64_MAX : INT64_MIN;
    for (int i = 0; i < 2; i++) {
        const struct action *tested = test->inputs[i];
        while (tested->inputs[0] && tested != before && tested->time > before->time)
            tested = tested->inputs[0];
        if (tested != before)
            continue;
        enum ir_opcode stays = action_instruction(test)->comparison;
        stays = test->side ? ir_negated(stays) : stays;
        *is_counter = true;
        last = constant_of(path, test->inputs[!i]) -
               (stays == IR_LESS_EQUAL || stays == IR_GREATER_EQUAL ? 0 : step);
    }
    return step > 0 ? range_between(value, last > value ? last : value)
                    : range_between(last < value ? last : value, value);
}

static void forget_phi(struct path *path, const struct action *now, const struct action *before,
                       const struct action *test)
{
    struct ir_type type = path_function(path)->values.items[now->defines].type;
    bool is_counter = false, stays_in_object = before && now->root == before->root;
    if (stays_in_object && now->number == before->number)
        return;
    struct range range = range_between(INT64_MIN, UINT64_MAX);
    if (stays_in_object && is_constant(path, now) && is_constant(path, before))
        range = later_values(path, now, before, test, &is_counter);
    if (!stays_in_object)
        storage_escape(path, now->root);
    bool is_offset = stays_in_object && now->root;
    struct action *value = path_unknown(path, is_offset ? path->trial->offset_type : type,
                                        is_counter ? SOURCE_COUNTER : SOURCE_FORGOTTEN, NULL);
    if (!value->root)
        solver_narrow(&path->solver, value->number, range);
    if (is_offset)
        value->root = now->root;
    path_bind(path, value, now->defines);
}

static void skip_rounds(struct path *path, const struct rounds *rounds, uint32_t head,
                        const struct action *test)
{
    const struct ir_function *function = path_function(path);
    const struct ir_instruction *phi =
        &function->instructions.items[function->blocks.items[head].first];
    forget_memory(path, rounds);
    for (; phi->opcode == IR_PHI; phi++) {
        const struct action *now = trie_get(&path->values, path->frame->first_key + phi->result);
        forget_phi(path, now, previous_value(now, rounds), test);
    }
}

bool rounds_arrive(struct path *path, uint32_t from, uint32_t head)
{
    const struct flow_graph *graph = path->frame->layout->graph;
    const struct rounds *before = flow_in_loop(graph, from, head) ? rounds_of(path, head) : NULL;
    struct rounds rounds = {path->frame, .limit = MOST_ROUNDS};
    if (before) {
        rounds = *before;
        rounds.count++;
    }
    if (rounds.count >= rounds.limit) {
        const struct action *test = rounds.has_skipped ? NULL : counting_test(path, before, head);
        wide gap =
            test ? constant_of(path, test->inputs[0]) - constant_of(path, test->inputs[1]) : 0;
        wide left = MOST_COUNTED_ROUNDS - (wide)rounds.count;
        if (test && gap <= left && -gap <= left && left > 0) {
            rounds.limit++;
        } else if (test) {
            skip_rounds(path, before, head, test);
            rounds.has_skipped = true;
            rounds.limit += ROUNDS_AFTER_SKIP;
        } else if (rounds.count > rounds.limit) {
            return false;
        }
    }
    rounds.start = path->last;
    trie_put(path->solver.writer, &path->values, key_of(path, head),
             arena_copy(&path->trial->arena, &rounds, sizeof rounds));
    return true;
}
