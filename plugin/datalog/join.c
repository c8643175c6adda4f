#include "datalog/join.h"

enum action {
    SKIP,
    BIND,
    CHECK,
};

/* `slot` is a variable's register, or holds a constant. */
struct column {
    enum action action;
    uint32_t *slot;
};

struct side {
    struct datalog_relation *relation;
    struct column *columns;
    /* Its last column goes only to the last column of each head, so its masks pass through whole.
     */
    bool passes_masks;
};

/* A search for the tuples with given values in some columns. */
struct lookup {
    struct datalog_relation *relation;
    struct datalog_index *index; /* NULL if those are all the columns */
    datalog_set columns;
};

struct datalog_join {
    struct datalog_run *run;
    const struct datalog_step *step;
    struct side driver, partner;
    struct lookup search;     /* for partners */
    struct lookup *negations; /* by condition */
    struct lookup domain;     /* of a counting step */
    struct map *counters;
    uint64_t *firings;
    uint32_t variables[DATALOG_MOST_VARIABLES];
    uint32_t key[DATALOG_MOST_COLUMNS];
};

static struct datalog_relation *relation_of(const struct datalog_join *join,
                                            const struct datalog_atom *atom)
{
    return &join->run->database->relations.items[atom->relation];
}

static struct lookup new_lookup(struct datalog_relation *relation, datalog_set columns)
{
    bool is_whole = columns == datalog_all_columns(relation->arity);
    return (struct lookup){relation, is_whole ? NULL : datalog_relation_index(relation, columns),
                           columns};
}

static bool mentions_only_last(const struct datalog_atom *atom, datalog_set variable)
{
    for (uint32_t i = 0; i + 1 < atom->arguments.count; i++)
        if (atom->arguments.items[i]->variables & variable)
            return false;
    return atom->arguments.count && VECTOR_LAST(&atom->arguments)->kind == DATALOG_VARIABLE &&
           VECTOR_LAST(&atom->arguments)->variables == variable;
}

static bool passes_masks(const struct datalog_step *step, uint32_t side)
{
    const struct datalog_atom *atom = &step->hypotheses[side];
    if (!atom->arguments.count || (step->forall && !side))
        return false;
    datalog_set variable = VECTOR_LAST(&atom->arguments)->variables, elsewhere = 0;
    if (step->hypothesis_count == 2)
        elsewhere = datalog_atom_variables(&step->hypotheses[!side]);
    VECTOR_EACH (condition, &step->conditions)
        elsewhere |= datalog_atom_variables(&condition->literal.atom);
    bool passes = mentions_only_last(atom, variable) && !(elsewhere & variable);
    VECTOR_EACH (head, &step->heads)
        passes &= mentions_only_last(head, variable);
    return passes;
}

static bool prepare_side(struct datalog_join *join, struct side *side, uint32_t hypothesis,
                         datalog_set bound)
{
    const struct datalog_atom *atom = &join->step->hypotheses[hypothesis];
    struct arena *arena = &join->run->arena;
    side->relation = relation_of(join, atom);
    side->columns = ARENA_ARRAY(arena, struct column, side->relation->last + 1);
    side->passes_masks = passes_masks(join->step, hypothesis);
    for (uint32_t i = 0; i < atom->arguments.count; i++) {
        const struct datalog_expression *argument = atom->arguments.items[i];
        if (argument->kind == DATALOG_VARIABLE) {
            side->columns[i] = (struct column){argument->variables & bound ? CHECK : BIND,
                                               &join->variables[argument->value]};
            bound |= argument->variables;
        } else if (argument->kind != DATALOG_ANY) {
            side->columns[i] = (struct column){CHECK, ARENA_NEW(arena, uint32_t)};
            if (!datalog_values_compute(&join->run->database->values, argument, NULL,
                                        side->columns[i].slot))
                return false;
        }
    }
    return true;
}

struct datalog_join *datalog_join_new(struct datalog_run *run, uint32_t index, uint32_t driver,
                                      struct map *counters)
{
    const struct datalog_step *step = &run->plan->steps.items[index];
    struct datalog_join *join = ARENA_NEW(&run->arena, struct datalog_join);
    join->run = run;
    join->step = step;
    join->counters = counters;
    join->firings = &run->database->measurements.items[index].firings;
    if (step->hypothesis_count && !prepare_side(join, &join->driver, driver, 0))
        return NULL;
    if (step->hypothesis_count == 2) {
        datalog_set bound = datalog_atom_variables(&step->hypotheses[driver]);
        if (!prepare_side(join, &join->partner, !driver, bound))
            return NULL;
        join->search = new_lookup(join->partner.relation,
                                  datalog_known_columns(&step->hypotheses[!driver], bound));
    }
    join->negations = ARENA_ARRAY(&run->arena, struct lookup, step->conditions.count);
    for (uint32_t i = 0; i < step->conditions.count; i++) {
        const struct datalog_literal *literal = &step->conditions.items[i].literal;
        if (literal->kind == DATALOG_HOLDS)
            join->negations[i] = new_lookup(relation_of(join, &literal->atom),
                                            datalog_known_columns(&literal->atom, UINT64_MAX));
    }
    if (step->forall)
        join->domain =
            new_lookup(relation_of(join, &step->hypotheses[0]),
                       datalog_known_columns(&step->hypotheses[0], ~step->forall->quantified));
    return join;
}

/* Puts the values of the atom's `columns` in the join's key. */
static inline bool compute_key(struct datalog_join *join, const struct datalog_atom *atom,
                               datalog_set columns)
{
    uint32_t *next = join->key;
    DATALOG_EACH (column, columns) {
        const struct datalog_expression *argument = atom->arguments.items[column];
        if (argument->kind == DATALOG_VARIABLE)
            *next = join->variables[argument->value];
        else if (!datalog_values_compute(&join->run->database->values, argument, join->variables,
                                         next))
            return false;
        next++;
    }
    return true;
}

/* The settled tuples that have the join's key. */
static uint32_t count_matches(struct datalog_join *join, const struct lookup *lookup)
{
    if (lookup->index) {
        const uint32_t *group = datalog_index_group(lookup->index, join->key);
        return group ? group[DATALOG_GROUP_SIZE] : 0;
    }
    uint64_t bit = datalog_chunk_key(lookup->relation, join->key);
    uint32_t chunk = datalog_rows_find(&lookup->relation->chunks, join->key);
    return chunk != DATALOG_NONE && datalog_chunk_masks(lookup->relation, chunk)->settled & bit;
}

static bool conditions_hold(struct datalog_join *join)
{
    for (uint32_t i = 0; i < join->step->conditions.count; i++) {
        const struct datalog_condition *condition = &join->step->conditions.items[i];
        const struct lookup *negation = &join->negations[i];
        if (negation->relation
                ? !compute_key(join, &condition->literal.atom, negation->columns) ||
                      count_matches(join, negation)
                : !datalog_values_test(&join->run->database->values, &condition->literal,
                                       condition->bound, join->variables))
            return false;
    }
    return true;
}

/* Of the chunk's `tuples`, those that have now been met `wanted` times. */
static uint64_t count_towards(struct datalog_join *join, uint32_t chunk, uint64_t tuples,
                              uint32_t wanted)
{
    DATALOG_EACH (bit, tuples) {
        uint32_t *met = map_at(join->counters, (uint64_t)chunk * DATALOG_CHUNK_BITS + bit);
        join->run->derived += *met == MAP_MISSING;
        *met = *met == MAP_MISSING ? 1 : *met + 1;
        if (*met != wanted)
            tuples &= ~DATALOG_BIT(bit);
    }
    return tuples;
}

/* `passed` is the mask that stands for the last column, or 0 if that has a single value. */
static inline void conclude(struct datalog_join *join, const struct datalog_atom *head,
                            uint64_t passed)
{
    struct datalog_run *run = join->run;
    struct datalog_relation *relation = relation_of(join, head);
    uint32_t wanted = 1;
    if (join->domain.relation &&
        compute_key(join, &join->step->hypotheses[0], join->domain.columns))
        wanted = count_matches(join, &join->domain);
    if (!compute_key(join, head, datalog_all_columns(relation->arity)))
        return;
    uint64_t bit = datalog_chunk_key(relation, join->key), tuples = passed ? passed : bit;
    uint32_t chunk = datalog_rows_at(&relation->chunks, join->key);
    if (wanted > 1)
        tuples = count_towards(join, chunk, tuples, wanted);
    struct datalog_masks *masks = datalog_chunk_masks(relation, chunk);
    tuples &= ~masks->known;
    if (!tuples)
        return;
    if (masks->known == masks->settled &&
        run->plan->relations.items[head->relation].stratum == run->stratum)
        datalog_enqueue(run, head->relation, chunk);
    masks->known |= tuples;
    uint64_t added = (uint64_t)__builtin_popcountll(tuples);
    relation->size += added;
    run->derived += added;
}

static inline void fire(struct datalog_join *join, uint64_t passed)
{
    struct datalog_run *run = join->run;
    const struct datalog_values *values = &run->database->values;
    *join->firings += passed ? (uint64_t)__builtin_popcountll(passed) : 1;
    run->effort++;
    if (conditions_hold(join))
        for (uint32_t i = 0; i < join->step->heads.count; i++)
            conclude(join, &join->step->heads.items[i], passed);
    run->has_stopped = run->derived + values->made > run->limit || values->problem.length;
}

static inline bool match(struct column column, uint32_t value)
{
    if (column.action == BIND)
        *column.slot = value;
    return column.action != CHECK || *column.slot == value;
}

/* Matches all columns but the last, sets that to the chunk's first value, and returns the `tuples`
 * that may match it. */
static inline uint64_t open_chunk(const struct side *side, uint32_t chunk, uint64_t tuples,
                                  uint32_t *base)
{
    const uint32_t *words = datalog_row(&side->relation->chunks, chunk);
    uint32_t last = side->relation->last;
    *base = words[last];
    for (uint32_t i = 0; i < last; i++)
        if (!match(side->columns[i], words[i]))
            return 0;
    if (side->columns[last].action != CHECK) {
        match(side->columns[last], *base);
        return tuples;
    }
    uint32_t bit = *side->columns[last].slot - *base;
    return bit < DATALOG_CHUNK_BITS ? tuples & DATALOG_BIT(bit) : 0;
}

static void meet_chunk(struct datalog_join *join, uint32_t chunk, uint64_t passed)
{
    const struct side *partner = &join->partner;
    uint32_t base;
    uint64_t tuples =
        open_chunk(partner, chunk, datalog_chunk_masks(partner->relation, chunk)->settled, &base);
    if (partner->passes_masks && tuples) {
        fire(join, tuples);
        return;
    }
    DATALOG_EACH (bit, tuples) {
        match(partner->columns[partner->relation->last], base + (uint32_t)bit);
        fire(join, passed);
    }
}

static void meet_partners(struct datalog_join *join, uint64_t passed)
{
    if (!join->partner.relation) {
        fire(join, passed);
        return;
    }
    uint32_t width = 0;
    DATALOG_EACH (column, join->search.columns)
        join->key[width++] = *join->partner.columns[column].slot;
    const struct datalog_index *index = join->search.index;
    if (!index) {
        if (count_matches(join, &join->search))
            fire(join, passed);
        return;
    }
    const uint32_t *group = datalog_index_group(index, join->key);
    for (uint32_t cell = group ? group[DATALOG_GROUP_FIRST] : 0; cell && !join->run->has_stopped;
         cell = index->cells.items[cell - 1].next)
        meet_chunk(join, index->cells.items[cell - 1].chunk, passed);
}

void datalog_join_fire(struct datalog_join *join, uint32_t chunk, uint64_t tuples)
{
    const struct side *driver = &join->driver;
    if (!driver->relation) {
        fire(join, 0);
        return;
    }
    uint32_t base;
    tuples = open_chunk(driver, chunk, tuples, &base);
    if (driver->passes_masks && tuples) {
        meet_partners(join, tuples);
        return;
    }
    DATALOG_EACH (bit, tuples) {
        match(driver->columns[driver->relation->last], base + (uint32_t)bit);
        meet_partners(join, 0);
    }
}
