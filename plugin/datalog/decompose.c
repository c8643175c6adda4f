/* The heuristic of section 3.1 of Tekle and Liu, with negation placed as in their appendix A.3. */
#include "datalog/decompose.h"

#include <float.h>
#include <string.h>

struct datalog_expression *datalog_variable_use(struct datalog_plan *plan,
                                                const datalog_variable_vector *variables,
                                                uint32_t variable)
{
    struct datalog_expression *use = ARENA_NEW(&plan->arena, struct datalog_expression);
    *use = (struct datalog_expression){
        .kind = DATALOG_VARIABLE,
        .name = variables->items[variable].name,
        .value = variable,
        .type = datalog_root(plan->program, variables->items[variable].type),
        .variables = DATALOG_BIT(variable),
    };
    return use;
}

struct datalog_atom datalog_intermediate(struct datalog_plan *plan,
                                         const datalog_variable_vector *variables,
                                         const struct datalog_atom *sources, uint32_t source_count,
                                         datalog_set kept)
{
    uint32_t number = plan->relations.count - plan->program->relations.count + 1;
    struct datalog_atom atom = {
        .name = {string_format(&plan->arena, "int%u", number), sources[0].name.position},
        .relation = plan->relations.count,
    };
    for (uint32_t i = 0; i < source_count; i++) {
        VECTOR_EACH (argument, &sources[i].arguments) {
            DATALOG_EACH (variable, (*argument)->variables & kept)
                VECTOR_PUSH(&plan->arena, &atom.arguments,
                            datalog_variable_use(plan, variables, variable));
            kept &= ~(*argument)->variables;
        }
    }
    DATALOG_EACH (variable, kept)
        VECTOR_PUSH(&plan->arena, &atom.arguments, datalog_variable_use(plan, variables, variable));
    VECTOR_PUSH(&plan->arena, &plan->relations,
                {.name = atom.name.text, .arity = atom.arguments.count});
    return atom;
}

static bool has_value(const struct datalog_expression *expression, datalog_set bound)
{
    return !expression->has_any && !(expression->variables & ~bound);
}

static bool is_pattern(const struct datalog_expression *expression, datalog_set bound)
{
    if (expression->kind != DATALOG_TERM)
        return expression->kind <= DATALOG_VARIABLE || has_value(expression, bound);
    VECTOR_EACH (operand, &expression->operands)
        if (!is_pattern(*operand, bound))
            return false;
    return true;
}

bool datalog_is_ready(const struct datalog_literal *literal, datalog_set bound)
{
    struct datalog_expression *const *sides = literal->atom.arguments.items;
    if (literal->kind == DATALOG_EQUAL)
        return (has_value(sides[1], bound) && is_pattern(sides[0], bound)) ||
               (has_value(sides[0], bound) && is_pattern(sides[1], bound));
    return !(datalog_atom_variables(&literal->atom) & ~bound);
}

/* What a step over one or two of a conjunction's hypotheses would do. */
struct outcome {
    uint32_t first, second; /* the same for a step of one hypothesis */
    datalog_set joined;     /* the variables of those hypotheses */
    datalog_set bound;      /* with those that its conditions bind */
    datalog_set needed;     /* by the rest of the rule */
};

static datalog_set variables_outside(const struct datalog_conjunction *conjunction, uint32_t first,
                                     uint32_t second)
{
    datalog_set variables = 0;
    for (uint32_t i = 0; i < conjunction->hypotheses.count; i++)
        if (i != first && i != second)
            variables |= datalog_atom_variables(&conjunction->hypotheses.items[i]);
    return variables;
}

static datalog_set variables_waiting(const struct datalog_conjunction *conjunction,
                                     const bool *is_taken)
{
    datalog_set variables = 0;
    for (uint32_t i = 0; i < conjunction->conditions.count; i++)
        if (!is_taken[i])
            variables |= datalog_atom_variables(&conjunction->conditions.items[i].literal.atom);
    return variables;
}

static void add_condition(struct datalog_plan *plan, struct datalog_step *step,
                          struct datalog_condition condition, datalog_set bound)
{
    datalog_expression_vector sides = condition.literal.atom.arguments;
    if (condition.literal.kind == DATALOG_EQUAL && !has_value(sides.items[1], bound)) {
        struct datalog_expression *swapped[] = {sides.items[1], sides.items[0]};
        condition.literal.atom.arguments.items = arena_copy(&plan->arena, swapped, sizeof swapped);
    }
    condition.bound = bound;
    VECTOR_PUSH(&plan->arena, &step->conditions, condition);
}

/* Each literal adds a condition, and so does each variable that stands for an argument. */
enum {
    MOST_CONDITIONS = DATALOG_MOST_LITERALS + DATALOG_MOST_VARIABLES,
};

/* A test is made as early as it can be. A binding waits until something else needs it, so that a
 * context stays one column. Given a `step`, moves the conditions that it takes into it. */
static void take_conditions(struct datalog_plan *plan, struct datalog_conjunction *conjunction,
                            struct outcome *outcome, bool is_last, struct datalog_step *step)
{
    bool is_taken[MOST_CONDITIONS] = {0};
    datalog_set outside = variables_outside(conjunction, outcome->first, outcome->second);
    outcome->bound = outcome->joined;
    for (bool grew = true; grew;) {
        grew = false;
        for (uint32_t i = 0; i < conjunction->conditions.count; i++) {
            struct datalog_condition condition = conjunction->conditions.items[i];
            if (is_taken[i] || !datalog_is_ready(&condition.literal, outcome->bound))
                continue;
            datalog_set used = datalog_atom_variables(&condition.literal.atom);
            datalog_set fresh = used & ~outcome->bound;
            is_taken[i] = true;
            if (fresh && !is_last)
                is_taken[i] =
                    fresh != used && fresh & (outside | variables_waiting(conjunction, is_taken));
            if (!is_taken[i])
                continue;
            if (step)
                add_condition(plan, step, condition, outcome->bound);
            outcome->bound |= fresh;
            grew |= fresh != 0;
        }
    }
    outcome->needed = outside | variables_waiting(conjunction, is_taken);
    VECTOR_EACH (head, &conjunction->heads)
        outcome->needed |= datalog_atom_variables(head);
    if (!step)
        return;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < conjunction->conditions.count; i++)
        if (!is_taken[i])
            conjunction->conditions.items[kept++] = conjunction->conditions.items[i];
    conjunction->conditions.count = kept;
}

static struct outcome try_step(struct datalog_conjunction *conjunction, uint32_t first,
                               uint32_t second)
{
    struct outcome outcome = {.first = first, .second = second};
    outcome.joined = datalog_atom_variables(&conjunction->hypotheses.items[first]) |
                     datalog_atom_variables(&conjunction->hypotheses.items[second]);
    take_conditions(NULL, conjunction, &outcome, false, NULL);
    return outcome;
}

/* Replaces the outcome's hypotheses with the conclusion of a new step. */
static void split_off(struct datalog_plan *plan, struct datalog_conjunction *conjunction,
                      struct outcome outcome)
{
    struct datalog_atom *atoms = conjunction->hypotheses.items;
    struct datalog_step step = {
        .rule = conjunction->rule,
        .hypothesis_count = outcome.first == outcome.second ? 1 : 2,
        .hypotheses = {atoms[outcome.first], atoms[outcome.second]},
    };
    take_conditions(plan, conjunction, &outcome, false, &step);
    atoms[outcome.first] =
        datalog_intermediate(plan, &conjunction->variables, step.hypotheses, step.hypothesis_count,
                             outcome.bound & outcome.needed);
    VECTOR_PUSH(&plan->arena, &step.heads, atoms[outcome.first]);
    VECTOR_PUSH(&plan->arena, &plan->steps, step);
    if (step.hypothesis_count == 2)
        memmove(&atoms[outcome.second], &atoms[outcome.second + 1],
                (--conjunction->hypotheses.count - outcome.second) * sizeof *atoms);
}

/* Before any join, a hypothesis loses the columns that nothing reads, which would only multiply
 * firings, and gains the variables that it determines, which a join may need. */
static void prepare_hypotheses(struct datalog_plan *plan, struct datalog_conjunction *conjunction)
{
    for (uint32_t i = 0; i < conjunction->hypotheses.count; i++) {
        struct outcome outcome = try_step(conjunction, i, i);
        datalog_set read = outcome.needed;
        VECTOR_EACH (condition, &conjunction->conditions)
            read |= datalog_atom_variables(&condition->literal.atom);
        bool is_worthwhile = outcome.bound != outcome.joined || outcome.joined & ~read;
        VECTOR_EACH (argument, &conjunction->hypotheses.items[i].arguments)
            is_worthwhile |= (*argument)->kind == DATALOG_ANY;
        if (is_worthwhile)
            split_off(plan, conjunction, outcome);
    }
}

/* The heuristic's steps, most important first; the larger figure wins. */
enum criterion {
    IS_CONNECTED, /* ours: no product while there is a join */
    REMOVABLE,    /* a.i */
    DOMAINS,      /* a.ii */
    SHARED,       /* b */
    EXTENSIONAL,  /* c.i */
    SMALLNESS,    /* c.ii */
    CRITERION_COUNT,
};

struct candidate {
    struct outcome outcome;
    double scores[CRITERION_COUNT]; /* 0 under DOMAINS and SMALLNESS: a size is not known */
};

/* As stated for its type, or else the most values that the facts give it in the rule; or 0. */
static uint32_t domain_size(const struct datalog_program *program,
                            const struct datalog_conjunction *conjunction, uint32_t variable)
{
    uint32_t size = program->types.items[conjunction->variables.items[variable].type].size;
    if (size)
        return size;
    VECTOR_EACH (literal, &conjunction->rule->literals) {
        if (literal->kind != DATALOG_HOLDS)
            continue;
        const struct datalog_column *columns =
            program->relations.items[literal->atom.relation].columns.items;
        for (uint32_t i = 0; i < literal->atom.arguments.count; i++)
            if (literal->atom.arguments.items[i]->variables == DATALOG_BIT(variable) &&
                columns[i].values > size)
                size = columns[i].values;
    }
    return size;
}

static struct candidate score(const struct datalog_plan *plan,
                              struct datalog_conjunction *conjunction, uint32_t first,
                              uint32_t second)
{
    const struct datalog_program *program = plan->program;
    const struct datalog_atom *pair[] = {&conjunction->hypotheses.items[first],
                                         &conjunction->hypotheses.items[second]};
    struct candidate candidate = {.outcome = try_step(conjunction, first, second)};
    datalog_set shared = datalog_atom_variables(pair[0]) & datalog_atom_variables(pair[1]);
    datalog_set removable = candidate.outcome.joined & ~candidate.outcome.needed;
    double *scores = candidate.scores;
    scores[IS_CONNECTED] = shared != 0;
    scores[REMOVABLE] = __builtin_popcountll(removable);
    scores[SHARED] = __builtin_popcountll(shared);
    scores[DOMAINS] = 1;
    scores[SMALLNESS] = -1;
    DATALOG_EACH (variable, removable)
        scores[DOMAINS] *= domain_size(program, conjunction, variable);
    for (size_t i = 0; i < COUNT_OF(pair); i++) {
        uint32_t relation = pair[i]->relation;
        if (relation < program->relations.count && !program->relations.items[relation].has_rules) {
            scores[EXTENSIONAL]++;
            scores[SMALLNESS] *= program->relations.items[relation].size;
        }
    }
    return candidate;
}

static bool is_unknown(const struct candidate *candidate, enum criterion criterion)
{
    return candidate->scores[criterion] == 0 && (criterion == DOMAINS || criterion == SMALLNESS);
}

/* Keeps, in order, those that no other is known to beat, and returns how many they are. */
static uint32_t narrow(struct candidate *candidates, uint32_t count, enum criterion criterion)
{
    double best = -DBL_MAX;
    for (uint32_t i = 0; i < count; i++)
        if (!is_unknown(&candidates[i], criterion) && candidates[i].scores[criterion] > best)
            best = candidates[i].scores[criterion];
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++)
        if (is_unknown(&candidates[i], criterion) || !(candidates[i].scores[criterion] < best))
            candidates[kept++] = candidates[i];
    return kept;
}

static struct outcome choose_pair(const struct datalog_plan *plan,
                                  struct datalog_conjunction *conjunction)
{
    const datalog_atom_vector *atoms = &conjunction->hypotheses;
    for (uint32_t i = 0; i < atoms->count; i++) {
        for (uint32_t j = i + 1; j < atoms->count; j++) {
            datalog_set a = datalog_atom_variables(&atoms->items[i]);
            datalog_set b = datalog_atom_variables(&atoms->items[j]);
            if (!(a & ~b) || !(b & ~a))
                return try_step(conjunction, i, j);
        }
    }
    struct candidate *candidates =
        heap_resize(NULL, sizeof *candidates * atoms->count * atoms->count);
    uint32_t count = 0;
    candidates[0] = (struct candidate){0};
    for (uint32_t i = 0; i < atoms->count; i++)
        for (uint32_t j = i + 1; j < atoms->count; j++)
            candidates[count++] = score(plan, conjunction, i, j);
    for (int criterion = 0; criterion < CRITERION_COUNT; criterion++)
        count = narrow(candidates, count, criterion);
    struct outcome leftmost = candidates[0].outcome;
    vector_release(candidates);
    return leftmost;
}

void datalog_decompose(struct datalog_plan *plan, struct datalog_conjunction *conjunction)
{
    if (conjunction->hypotheses.count > 1)
        prepare_hypotheses(plan, conjunction);
    while (conjunction->hypotheses.count > 2)
        split_off(plan, conjunction, choose_pair(plan, conjunction));
    struct datalog_step step = {.rule = conjunction->rule, .heads = conjunction->heads};
    struct outcome outcome = {.first = 0, .second = 1};
    VECTOR_EACH (hypothesis, &conjunction->hypotheses) {
        step.hypotheses[step.hypothesis_count++] = *hypothesis;
        outcome.joined |= datalog_atom_variables(hypothesis);
    }
    take_conditions(plan, conjunction, &outcome, true, &step);
    VECTOR_PUSH(&plan->arena, &plan->steps, step);
}
