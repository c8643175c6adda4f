/* Incremental bottom-up evaluation (Liu and Stoller), a stratum at a time. A tuple is settled once,
 * and then meets only tuples that were settled before, so each combination fires exactly once. */
#include "datalog/cost.h"
#include "datalog/join.h"

struct use {
    struct datalog_join *join;
    const struct datalog_step *step;
    /* As the second hypothesis, it fires once the tuple is settled, so that it can meet itself. */
    bool is_late;
};

struct reader {
    VECTOR_OF(struct use) uses; /* by the steps of its own stratum */
    uint32_t last_stratum;      /* that reads it */
};

struct evaluator {
    struct datalog_run run;
    struct datalog_database *database;
    const struct datalog_plan *plan;
    struct reader *readers; /* by relation */
    index_vector *expiring; /* by stratum: the relations that it is the last to read */
    const struct datalog_step *culprit;
    bool measures;
};

static void fire(struct evaluator *evaluator, struct use use, uint32_t chunk, uint64_t tuples)
{
    if (!use.join || evaluator->run.has_stopped)
        return;
    evaluator->culprit = use.step;
    datalog_join_fire(use.join, chunk, tuples);
}

/* The partner of a step that is not recursive is the one that needs no index, or the smaller. */
static uint32_t choose_driver(const struct evaluator *evaluator, const struct datalog_step *step)
{
    if (step->hypothesis_count < 2)
        return 0;
    const struct datalog_atom *atoms = step->hypotheses;
    for (uint32_t driver = 0; driver < 2; driver++)
        if (datalog_known_columns(&atoms[!driver], datalog_atom_variables(&atoms[driver])) ==
            datalog_all_columns(atoms[!driver].arguments.count))
            return driver;
    const struct datalog_relation *relations = evaluator->database->relations.items;
    return relations[atoms[1].relation].size > relations[atoms[0].relation].size;
}

static void run_once(struct evaluator *evaluator, uint32_t index, struct map *counters)
{
    const struct datalog_step *step = &evaluator->plan->steps.items[index];
    uint32_t driver = choose_driver(evaluator, step);
    struct use use = {.join = datalog_join_new(&evaluator->run, index, driver, counters),
                      .step = step};
    if (!step->hypothesis_count) {
        fire(evaluator, use, 0, 0);
        return;
    }
    const struct datalog_relation *relation =
        &evaluator->database->relations.items[step->hypotheses[driver].relation];
    for (uint32_t chunk = 0; chunk < relation->chunks.count; chunk++)
        fire(evaluator, use, chunk, datalog_chunk_masks(relation, chunk)->settled);
}

static void start_step(struct evaluator *evaluator, uint32_t index, struct map *counters)
{
    const struct datalog_step *step = &evaluator->plan->steps.items[index];
    bool is_recursive = false;
    for (uint32_t side = 0; side < step->hypothesis_count; side++) {
        uint32_t relation = step->hypotheses[side].relation;
        if (evaluator->plan->relations.items[relation].stratum != step->stratum)
            continue;
        is_recursive = true;
        VECTOR_PUSH(&evaluator->run.arena, &evaluator->readers[relation].uses,
                    {datalog_join_new(&evaluator->run, index, side, counters), step, side == 1});
    }
    if (!is_recursive)
        run_once(evaluator, index, counters);
}

static void settle(struct evaluator *evaluator, uint32_t index, uint32_t chunk)
{
    struct datalog_relation *relation = &evaluator->database->relations.items[index];
    const struct reader *reader = &evaluator->readers[index];
    struct datalog_masks *masks = datalog_chunk_masks(relation, chunk);
    uint64_t fresh = masks->known & ~masks->settled;
    VECTOR_EACH (use, &reader->uses)
        if (!use->is_late)
            fire(evaluator, *use, chunk, fresh);
    datalog_relation_settle(relation, chunk, fresh);
    masks = datalog_chunk_masks(relation, chunk);
    if (masks->known != masks->settled)
        datalog_enqueue(&evaluator->run, index, chunk);
    VECTOR_EACH (use, &reader->uses)
        if (use->is_late)
            fire(evaluator, *use, chunk, fresh);
}

static double usual_effort(const struct datalog_queue *queue)
{
    return (double)queue->effort / (double)(queue->settled + 1);
}

/* Any order gives the same tuples and firings. But while a relation waits its chunks fill up, and
 * then fire as one, so the relation whose chunks cost most to settle waits longest. */
static uint32_t take_cheapest(struct datalog_run *run)
{
    uint32_t *cheapest = run->waiting.items;
    VECTOR_EACH (relation, &run->waiting)
        if (usual_effort(&run->queues[*relation]) < usual_effort(&run->queues[*cheapest]))
            cheapest = relation;
    uint32_t taken = *cheapest;
    *cheapest = VECTOR_POP(&run->waiting);
    return taken;
}

static void settle_all(struct evaluator *evaluator)
{
    struct datalog_run *run = &evaluator->run;
    while (run->waiting.count) {
        uint32_t relation = take_cheapest(run);
        struct datalog_queue *queue = &run->queues[relation];
        index_vector round = queue->chunks;
        uint64_t effort = run->effort;
        queue->chunks = (index_vector){0};
        for (uint32_t i = 0; i < round.count && !run->has_stopped; i++)
            settle(evaluator, relation, round.items[i]);
        queue->settled += round.count;
        queue->effort += run->effort - effort;
        VECTOR_FREE(&round);
    }
}

static void release(struct evaluator *evaluator, uint32_t index)
{
    struct datalog_relation *relation = &evaluator->database->relations.items[index];
    if (index < evaluator->plan->program->relations.count)
        datalog_relation_drop_indexes(relation);
    else
        datalog_relation_free(relation);
}

static void run_stratum(struct evaluator *evaluator, uint32_t number)
{
    struct datalog_run *run = &evaluator->run;
    struct datalog_database *database = evaluator->database;
    const struct datalog_stratum *stratum = &evaluator->plan->strata.items[number];
    run->stratum = number;
    VECTOR_EACH (relation, &stratum->relations)
        for (uint32_t chunk = 0; chunk < database->relations.items[*relation].chunks.count; chunk++)
            datalog_enqueue(run, *relation, chunk);
    struct map *counters = ARENA_ARRAY(&run->arena, struct map, stratum->steps.count);
    for (uint32_t i = 0; i < stratum->steps.count; i++)
        start_step(evaluator, stratum->steps.items[i], &counters[i]);
    settle_all(evaluator);
    for (uint32_t i = 0; i < stratum->steps.count; i++) {
        uint32_t step = stratum->steps.items[i];
        map_free(&counters[i]);
        if (evaluator->measures)
            database->measurements.items[step].bound =
                datalog_cost_bound(database, &evaluator->plan->steps.items[step]);
    }
    VECTOR_EACH (relation, &evaluator->expiring[number])
        release(evaluator, *relation);
    arena_free(&run->arena);
}

static void note_read(struct evaluator *evaluator, uint32_t relation, uint32_t stratum)
{
    if (evaluator->readers[relation].last_stratum < stratum)
        evaluator->readers[relation].last_stratum = stratum;
}

static void schedule_release(struct evaluator *evaluator, struct arena *arena)
{
    const struct datalog_plan *plan = evaluator->plan;
    evaluator->readers = ARENA_ARRAY(arena, struct reader, plan->relations.count);
    evaluator->expiring = ARENA_ARRAY(arena, index_vector, plan->strata.count);
    VECTOR_EACH (step, &plan->steps) {
        for (uint32_t i = 0; i < step->hypothesis_count; i++)
            note_read(evaluator, step->hypotheses[i].relation, step->stratum);
        VECTOR_EACH (condition, &step->conditions)
            if (condition->literal.kind == DATALOG_HOLDS)
                note_read(evaluator, condition->literal.atom.relation, step->stratum);
    }
    for (uint32_t i = 0; i < plan->relations.count; i++) {
        note_read(evaluator, i, plan->relations.items[i].stratum);
        VECTOR_PUSH(arena, &evaluator->expiring[evaluator->readers[i].last_stratum], i);
    }
}

static void add_fact(struct datalog_database *database, const struct datalog_atom *fact)
{
    uint32_t tuple[DATALOG_MOST_COLUMNS];
    for (uint32_t i = 0; i < fact->arguments.count; i++)
        if (!datalog_values_compute(&database->values, fact->arguments.items[i], NULL, &tuple[i]))
            return;
    datalog_relation_add(&database->relations.items[fact->relation], tuple);
}

static bool add_facts(struct datalog_database *database, struct text *error)
{
    VECTOR_EACH (rule, &database->program->rules) {
        if (rule->literals.count)
            continue;
        VECTOR_EACH (fact, &rule->heads) {
            add_fact(database, fact);
            if (database->values.problem.length)
                return datalog_fail(error, fact->name.position, "this fact %s",
                                    text_string(&database->values.problem));
        }
    }
    return true;
}

static bool explain_stop(const struct evaluator *evaluator, struct text *error)
{
    const struct datalog_step *step = evaluator->culprit;
    const struct text *problem = &evaluator->database->values.problem;
    struct datalog_name head = step->rule->heads.items[0].name;
    datalog_fail(error, head.position, "the rule R%u for '%s' ", step->rule_number, head.text);
    if (problem->length)
        text_add(error, text_string(problem));
    else
        text_format(error, "passes the limit of %llu derived tuples; --limit raises it",
                    (unsigned long long)evaluator->run.limit);
    return false;
}

bool datalog_evaluate(struct datalog_database *database, const struct datalog_plan *plan,
                      struct datalog_options options, struct text *error)
{
    if (!add_facts(database, error))
        return false;
    while (database->relations.count < plan->relations.count) {
        struct datalog_relation relation;
        datalog_relation_init(&relation, plan->relations.items[database->relations.count].arity);
        VECTOR_PUSH(NULL, &database->relations, relation);
    }
    while (database->measurements.count < plan->steps.count)
        VECTOR_PUSH(NULL, &database->measurements, {0, 0});
    struct evaluator evaluator = {
        .run = {.database = database, .plan = plan, .limit = options.limit},
        .database = database,
        .plan = plan,
        .measures = options.measures,
    };
    struct arena arena = {0};
    evaluator.run.queues = ARENA_ARRAY(&arena, struct datalog_queue, plan->relations.count);
    schedule_release(&evaluator, &arena);
    for (uint32_t i = 0; i < plan->strata.count && !evaluator.run.has_stopped; i++)
        run_stratum(&evaluator, i);
    VECTOR_FREE(&evaluator.run.waiting);
    arena_free(&arena);
    return !evaluator.run.has_stopped || explain_stop(&evaluator, error);
}
