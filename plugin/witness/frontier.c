#include "witness/frontier.h"

#include "memory/bucket.h"
#include "witness/goal.h"
#include "witness/rounds.h"
#include "witness/storage.h"

enum {
    MOST_ALIKE = 2, /* paths that look the same at one point */
    MOST_AT_POINT = 16,
    MOST_BLAMED = 3, /* edges, after one trial */
    DEEPEST_BLAME = 8,
};

struct waiting {
    uint64_t cost;
    struct path *path;
};

struct blockage {
    uint64_t key, cost;
    const struct action *edge;
};

struct frontier {
    VECTOR_OF(struct waiting) heap;
    struct map visits; /* of points, of paths that look alike at one, and of edges */
    VECTOR_OF(struct blockage) blockages;
    uint32_t arrivals;
    bool has_dropped;
};

void frontier_start(struct trial *trial)
{
    trial->frontier = ARENA_NEW(&trial->arena, struct frontier);
}

void frontier_free(struct trial *trial)
{
    map_free(&trial->frontier->visits);
}

static uint64_t likeness(const struct path *path, uint32_t index)
{
    const struct action *value = trie_get(&path->values, path->frame->first_key + index);
    if (!value || value->frame != path->frame)
        return 0;
    if (value->root && (value->root == path->tracked || value->root == path->trial->undefined))
        return hash_mix(index, value->root == path->tracked ? 1 : 2);
    expression_id number = value->root ? value->root : value->number;
    const struct expression *expression = trial_expression(path->trial, number);
    if (expression->kind == EXPRESSION_NUMBER)
        return hash_mix(hash_mix(index, 3), (uint64_t)expression->number);
    if (expression->kind != EXPRESSION_VARIABLE || !trie_get(&path->choices, number))
        return hash_mix(hash_mix(index, 4), storage_at(path, value->root)->kind);
    struct range range = solver_range(&path->solver, number);
    if (range_is_single(range))
        return hash_mix(hash_mix(index, 3), (uint64_t)range.low);
    return hash_mix(index, range_has_zero(range) ? 4 : range.high < 0 ? 5 : 6);
}

static uint64_t digest_at(const struct path *path, uint32_t at)
{
    const struct layout *layout = path->frame->layout;
    const struct ir_instruction *instructions = layout->function->instructions.items;
    uint32_t block = layout->block_of[at], index;
    uint64_t digest = path->frame->digest;
    BITSET_EACH (index, &layout->live.after_phis[block])
        digest += likeness(path, index);
    for (uint32_t i = layout->function->blocks.items[block].first; i < at; i++)
        if (instructions[i].opcode == IR_CALL && instructions[i].result != IR_NONE)
            digest += likeness(path, instructions[i].result);
    return digest;
}

uint64_t frontier_digest(const struct path *path)
{
    return hash_mix(digest_at(path, path->at), path->at);
}

static uint32_t visit(struct frontier *frontier, uint64_t key)
{
    uint32_t *count = map_at(&frontier->visits, key);
    *count = *count == MAP_MISSING ? 0 : *count + 1;
    return *count;
}

/* Whether other paths may come to the same instruction by another way. */
static bool is_meeting_point(const struct path *path)
{
    const struct layout *layout = path->frame->layout;
    const struct ir_block *block = &layout->function->blocks.items[layout->block_of[path->next]];
    const struct ir_instruction *before = &layout->function->instructions.items[path->next] - 1;
    if (path->next == block->first || before->opcode == IR_PHI)
        return block->predecessors.count > 1;
    return before->opcode == IR_CALL;
}

static bool admits(struct frontier *frontier, struct path *path)
{
    const struct layout *layout = path->frame->layout;
    uint64_t point = hash_mix(hash_mix(path->frame->context, path->next),
                              path->stage | (path->tracked != 0) << 4 |
                                  rounds_so_far(path, layout->block_of[path->next]) << 8);
    uint64_t looks = hash_mix(point, digest_at(path, path->next) + path->history);
    path->repeats = visit(frontier, looks);
    if (path->repeats >= MOST_ALIKE)
        return false;
    path->crowd = visit(frontier, hash_mix(point, path->repeats));
    return path->crowd < MOST_AT_POINT;
}

/* New ground near the last path found goes first, then the latest stage, the nearest, the newest.
 */
static uint64_t cost_of(struct frontier *frontier, const struct path *path, uint64_t distance)
{
    uint64_t tier =
        2 * path->repeats + path->crowd / 3 + (path->strayings < 3 ? path->strayings : 3);
    uint64_t effort = distance + 2 * (uint64_t)path->crowd;
    return tier << 56 | (uint64_t)(STAGE_END - path->stage) << 52 |
           (effort < 1 << 20 ? effort : (1 << 20) - 1) << 32 | ~++frontier->arrivals;
}

void frontier_add(struct path *path)
{
    struct frontier *frontier = path->trial->frontier;
    uint64_t distance = goal_distance(path, path->frame->layout->block_of[path->next]);
    if (distance == UNREACHABLE && !path->pending)
        return;
    if (!path->pending && is_meeting_point(path) && !admits(frontier, path)) {
        frontier->has_dropped = true;
        return;
    }
    struct waiting added = {cost_of(frontier, path, distance == UNREACHABLE ? 0 : distance), path};
    VECTOR_PUSH(&path->trial->arena, &frontier->heap, added);
    struct waiting *heap = frontier->heap.items;
    uint32_t at = frontier->heap.count - 1;
    for (; at && heap[(at - 1) / 2].cost > added.cost; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = added;
}

struct path *frontier_take(struct trial *trial)
{
    struct frontier *frontier = trial->frontier;
    if (!frontier->heap.count)
        return NULL;
    struct waiting *heap = frontier->heap.items, last = VECTOR_POP(&frontier->heap);
    struct path *best = heap[0].path;
    uint32_t at = 0, count = frontier->heap.count;
    for (uint32_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && heap[child + 1].cost < heap[child].cost;
        if (heap[child].cost >= last.cost)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return best;
}

static uint64_t edge_key(const struct path *path, const struct action *edge, uint32_t side)
{
    return hash_mix(hash_mix(~path->frame->context, edge->at), (uint64_t)side << 4 | path->stage);
}

void frontier_note_taken(struct path *path, const struct action *edge)
{
    const struct map *route = &path->trial->lessons->route;
    uint64_t site = action_site(edge);
    uint64_t side = hash_mix(site, edge->side);
    path->strayings += map_get(route, site) != MAP_MISSING && map_get(route, side) == MAP_MISSING;
    path->strayings += (edge->flags & ACTION_IS_CHOICE) &&
                       map_get(&path->trial->lessons->avoided, side) != MAP_MISSING;
    visit(path->trial->frontier, edge_key(path, edge, edge->side));
}

void frontier_note_blocked(const struct path *path, const struct action *edge, uint32_t side)
{
    struct frontier *frontier = path->trial->frontier;
    uint64_t key = edge_key(path, edge, side);
    if (map_get(&frontier->visits, key) != MAP_MISSING || visit(frontier, ~key))
        return;
    const struct flow_node *node = &edge->frame->layout->graph->nodes[action_block(edge)];
    uint64_t distance = goal_distance(path, node->successors.items[side]);
    if (distance != UNREACHABLE)
        VECTOR_PUSH(&path->trial->arena, &frontier->blockages,
                    {key, (uint64_t)(STAGE_END - path->stage) << 32 | distance, edge});
}

/* The next trial tells paths apart by the choice, and tries its other sides first. */
static bool blame_choice(struct trial *trial, const struct action *choice)
{
    *map_at(&trial->lessons->avoided, hash_mix(action_site(choice), choice->side)) = 0;
    VECTOR_EACH (known, &trial->lessons->telling_choices)
        if (*known == action_instruction(choice))
            return false;
    VECTOR_PUSH(NULL, &trial->lessons->telling_choices, action_instruction(choice));
    return true;
}

/* Whether a phi outside a loop's head has given a variable a constant of that edge's own. */
static bool is_chosen_constant(const struct trial *trial, const struct action *value)
{
    const struct action *given = value->inputs[0];
    return action_instruction(value)->opcode == IR_PHI && given && !value->root &&
           !value->frame->layout->graph->nodes[action_block(value)].is_loop_head &&
           trial_expression(trial, value->number)->kind == EXPRESSION_NUMBER &&
           (!given->time || !given->inputs[0] || !given->inputs[0]->time);
}

static bool blame_value(struct trial *trial, const struct action *value, int depth)
{
    if (!value || !value->time || depth == DEEPEST_BLAME)
        return false;
    if (value->kind == ACTION_OUTCOME)
        return (value->flags & ACTION_IS_CHOICE) && blame_choice(trial, value);
    if (is_chosen_constant(trial, value)) {
        const struct action *choice = value;
        while (choice && choice->frame == value->frame && !(choice->flags & ACTION_IS_CHOICE))
            choice = choice->previous;
        return choice && choice->frame == value->frame && blame_choice(trial, choice);
    }
    uint64_t *buckets = &trial->lessons->telling_buckets, before = *buckets;
    if (value->kind == ACTION_LOAD)
        *buckets |= bucket_reach(value->bucket);
    bool is_new = blame_value(trial, value->inputs[0], depth + 1);
    return blame_value(trial, value->inputs[1], depth + 1) || is_new || *buckets != before;
}

bool frontier_learn(struct trial *trial)
{
    struct frontier *frontier = trial->frontier;
    int blamed = 0;
    if (!frontier->has_dropped)
        return false;
    while (blamed < MOST_BLAMED && frontier->blockages.count) {
        struct blockage *nearest = frontier->blockages.items;
        VECTOR_EACH (blockage, &frontier->blockages)
            nearest = blockage->cost < nearest->cost ? blockage : nearest;
        const struct action *edge = nearest->edge;
        if (map_get(&frontier->visits, nearest->key) == MAP_MISSING) {
            bool is_new = edge->earlier && blame_choice(trial, edge->earlier);
            blamed += blame_value(trial, edge, 0) || is_new;
        }
        *nearest = VECTOR_POP(&frontier->blockages);
    }
    /* The pointer itself may have been set on the paths that got through. */
    uint64_t *buckets = &trial->lessons->telling_buckets, before = *buckets;
    if (!blamed)
        *buckets |= bucket_reach(PLAIN_POINTER);
    return blamed || *buckets != before;
}
