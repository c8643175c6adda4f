#include "search/partition.h"

#include "search/claim.h"
#include "search/collect.h"
#include "search/filter.h"
#include "search/join.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* States with the same resources are merged beyond this many in all. */
    FEW_STATES = 4,
    FAR = 1 << 8,
    FARTHEST = 1 << 16,
};

struct partition {
    struct run *run;
    state_vector *states;
    struct signature *signatures;
    enum partition_point point;
};

/* Callers test a result for zero or for its sign, so outcomes that differ there stay apart. */
static uint32_t result_class(const struct partition *partition, const struct state *state)
{
    const struct run *run = partition->run;
    int32_t name =
        partition->point == PARTITION_EXIT ? RESULT_NAME : (int32_t)run->instruction->result;
    const struct slot *slot = state_find_slot(state, NAMES, name);
    if (!slot)
        return 0;
    struct range range = filter_range(run, state, slot->value.term);
    if (slot->value.type.kind == IR_POINTER)
        return range_is_zero(range);
    return range_is_zero(range) ? 1 : range.high < 0 ? 2 : range.low > 0 ? 3 : 4;
}

static void sign(struct partition *partition, uint32_t at)
{
    struct state *state = partition->states->items[at];
    bool with_details = partition->point == PARTITION_EXIT ||
                        (partition->run->is_small && partition->point != PARTITION_LOOP);
    partition->signatures[at] = claims_signature(partition->run, state, with_details);
    if (partition->point >= PARTITION_CALL)
        partition->signatures[at].result = result_class(partition, state);
}

static void merge(struct partition *partition, uint32_t into, uint32_t from)
{
    state_vector *states = partition->states;
    join_states(partition->run, states->items[into], states->items[from]);
    uint32_t behind = --states->count - from;
    memmove(states->items + from, states->items + from + 1, behind * sizeof *states->items);
    memmove(partition->signatures + from, partition->signatures + from + 1,
            behind * sizeof *partition->signatures);
}

static bool agree_on_resources(const struct signature *a, const struct signature *b)
{
    return a->resources == b->resources && a->result == b->result;
}

static bool agree(const struct signature *a, const struct signature *b)
{
    return agree_on_resources(a, b) && a->pointers == b->pointers && a->details == b->details;
}

/* 0 for states that agree; below FAR if they agree on resources. Those with different results are
 * merged last, since the next branch will most likely part them by that result. */
static uint32_t distance(const struct signature *a, const struct signature *b)
{
    uint32_t pointers =
        a->pointers == b->pointers ? 0 : 2 + bits_count(a->pointer_bits ^ b->pointer_bits);
    if (!agree_on_resources(a, b))
        return (a->result == b->result ? FAR : FARTHEST) + pointers +
               4 * bits_count(a->resource_bits ^ b->resource_bits);
    return pointers ? pointers : a->details != b->details;
}

static void merge_equals(struct partition *partition)
{
    for (uint32_t i = 0; i < partition->states->count; i++)
        for (uint32_t j = i + 1; j < partition->states->count;)
            if (agree(&partition->signatures[i], &partition->signatures[j]))
                merge(partition, i, j);
            else
                j++;
}

static bool merge_nearest(struct partition *partition, uint32_t limit)
{
    uint32_t best = limit, into = 0, from = 0;
    for (uint32_t i = 0; i < partition->states->count; i++)
        for (uint32_t j = i + 1; j < partition->states->count; j++) {
            const struct signature *a = &partition->signatures[i], *b = &partition->signatures[j];
            if (best <= FAR && !agree_on_resources(a, b))
                continue;
            uint32_t apart = distance(a, b);
            if (apart < best) {
                best = apart;
                into = i;
                from = j;
            }
        }
    if (best == limit)
        return false;
    merge(partition, into, from);
    if (best >= FAR) {
        collect_garbage(partition->run, partition->states->items[into]);
        partition->run->forced_merges++;
    }
    if (best > 1)
        sign(partition, into);
    return true;
}

static void reduce(struct partition *partition)
{
    struct run *run = partition->run;
    state_vector *states = partition->states;
    VECTOR_EACH (state, states)
        collect_garbage(run, *state);
    claims_align(run, states);
    for (uint32_t at = 0; at < states->count; at++)
        sign(partition, at);
    merge_equals(partition);

    uint32_t soft = run->is_hurried ? 1 : run->is_small ? MOST_OUTCOMES : FEW_STATES;
    while (states->count > soft && merge_nearest(partition, FAR))
        continue;
    uint32_t hard = partition->point == PARTITION_EXIT ? MOST_OUTCOMES
                    : run->is_hurried                  ? 3
                                                       : MOST_STATES;
    while (states->count > hard && merge_nearest(partition, UINT32_MAX))
        continue;
}

void partition_states(struct run *run, state_vector *states, enum partition_point point)
{
    if (states->count < 2)
        return;
    struct signature few[MOST_WAITING];
    struct signature *many =
        states->count > MOST_WAITING ? heap_resize(NULL, states->count * sizeof *few) : NULL;
    reduce(&(struct partition){run, states, many ? many : few, point});
    free(many);
}
