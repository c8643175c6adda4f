/* Reduces a rule to plain conjunctions, and refuses one with an unbound variable.
 *
 * `forall i: d(i,j) -> c(i,x)` holds in two ways. Either d(_,j) has tuples and all have met a c,
 * which a counting step finds as section 5 of Tekle and Liu does; or it has none, which is a
 * negation. The second is left out where only the forall binds j or x, as it would then hold for
 * every value. */
#include "datalog/decompose.h"

#include <string.h>

struct quantifier {
    struct datalog_atom counted;
    struct datalog_literal vacuous;
    datalog_set free;
};

struct expander {
    struct datalog_plan *plan;
    struct arena *arena;
    const struct datalog_rule *rule;
    struct quantifier quantifiers[DATALOG_MOST_LITERALS];
    uint32_t conjunctions;
    struct text *error;
};

static struct datalog_conjunction new_conjunction(struct expander *expander,
                                                  datalog_atom_vector heads)
{
    struct datalog_conjunction conjunction = {.rule = expander->rule, .heads = heads};
    VECTOR_EACH (variable, &expander->rule->variables)
        VECTOR_PUSH(expander->arena, &conjunction.variables, *variable);
    return conjunction;
}

static datalog_set bound_variables(const struct datalog_conjunction *conjunction)
{
    datalog_set bound = 0, before;
    VECTOR_EACH (hypothesis, &conjunction->hypotheses)
        bound |= datalog_atom_variables(hypothesis);
    do {
        before = bound;
        VECTOR_EACH (condition, &conjunction->conditions)
            if (datalog_is_ready(&condition->literal, bound))
                bound |= datalog_atom_variables(&condition->literal.atom);
    } while (bound != before);
    return bound;
}

static bool check_value(struct expander *expander, const struct datalog_expression *expression,
                        datalog_set bound, const char *place)
{
    if (expression->kind == DATALOG_ANY)
        return datalog_fail(expander->error, expression->name.position,
                            "'_' is unbound: %s needs a value here", place);
    if (expression->kind == DATALOG_VARIABLE && expression->variables & ~bound)
        return datalog_fail(expander->error, expression->name.position,
                            "the variable '%s' is unbound: no positive hypothesis gives it a value",
                            expression->name.text);
    VECTOR_EACH (operand, &expression->operands)
        if (!check_value(expander, *operand, bound, place))
            return false;
    return true;
}

static bool check_bound(struct expander *expander, const struct datalog_conjunction *conjunction)
{
    datalog_set bound = bound_variables(conjunction);
    VECTOR_EACH (head, &conjunction->heads)
        VECTOR_EACH (argument, &head->arguments)
            if (!check_value(expander, *argument, bound, "a conclusion"))
                return false;
    VECTOR_EACH (condition, &conjunction->conditions) {
        const struct datalog_literal *literal = &condition->literal;
        bool is_negation = literal->kind == DATALOG_HOLDS;
        if (literal->kind == DATALOG_EQUAL && datalog_is_ready(literal, bound))
            continue;
        VECTOR_EACH (argument, &literal->atom.arguments)
            if (!(is_negation && (*argument)->kind == DATALOG_ANY) &&
                !check_value(expander, *argument, bound,
                             is_negation ? "a negated term" : "a comparison"))
                return false;
    }
    return true;
}

/* A variable to stand for a term or a sum, named as that is written. Equal ones share it, so
 * hypotheses join on a whole context. NULL if the rule has no room for it. */
static struct datalog_expression *stand_in(struct expander *expander,
                                           struct datalog_conjunction *conjunction,
                                           struct datalog_expression *argument, uint32_t type)
{
    struct text written = {0};
    datalog_print_expression(&written, argument);
    const char *name = string_copy(expander->arena, text_string(&written), written.length);
    text_free(&written);
    datalog_variable_vector *variables = &conjunction->variables;
    for (uint32_t i = expander->rule->variables.count; i < variables->count; i++)
        if (!argument->has_any && !strcmp(variables->items[i].name.text, name) &&
            datalog_root(expander->plan->program, variables->items[i].type) == argument->type)
            return datalog_variable_use(expander->plan, variables, i);
    if (variables->count == DATALOG_MOST_VARIABLES)
        return NULL;
    VECTOR_PUSH(expander->arena, variables, {{name, argument->name.position}, type});
    struct datalog_expression *variable =
        datalog_variable_use(expander->plan, variables, variables->count - 1);
    struct datalog_condition equation = {.literal.kind = DATALOG_EQUAL, .is_implied = true};
    VECTOR_PUSH(expander->arena, &equation.literal.atom.arguments, argument);
    VECTOR_PUSH(expander->arena, &equation.literal.atom.arguments, variable);
    VECTOR_PUSH(expander->arena, &conjunction->conditions, equation);
    return variable;
}

static bool add_hypothesis(struct expander *expander, struct datalog_conjunction *conjunction,
                           const struct datalog_atom *atom)
{
    struct datalog_atom flat = {.name = atom->name, .relation = atom->relation};
    const datalog_column_vector *columns =
        &expander->plan->program->relations.items[atom->relation].columns;
    for (uint32_t i = 0; i < atom->arguments.count; i++) {
        struct datalog_expression *argument = atom->arguments.items[i];
        if (argument->kind > DATALOG_VARIABLE && !datalog_is_constant(argument))
            argument = stand_in(expander, conjunction, argument, columns->items[i].type);
        if (!argument)
            return datalog_fail(expander->error, atom->name.position,
                                "too many variables and terms in one rule: the limit is %d",
                                DATALOG_MOST_VARIABLES);
        VECTOR_PUSH(expander->arena, &flat.arguments, argument);
    }
    VECTOR_PUSH(expander->arena, &conjunction->hypotheses, flat);
    return true;
}

static bool finish(struct expander *expander, struct datalog_conjunction *conjunction)
{
    if (!check_bound(expander, conjunction))
        return false;
    datalog_decompose(expander->plan, conjunction);
    return true;
}

/* Counting needs one tuple for each choice of values, so `atom` becomes one of distinct variables.
 */
static bool make_plain(struct expander *expander, struct datalog_atom *atom)
{
    datalog_set variables = datalog_atom_variables(atom);
    bool is_plain = (uint32_t)__builtin_popcountll(variables) == atom->arguments.count;
    VECTOR_EACH (argument, &atom->arguments)
        is_plain &= (*argument)->kind == DATALOG_VARIABLE;
    if (is_plain)
        return true;
    struct datalog_conjunction projection = new_conjunction(expander, (datalog_atom_vector){0});
    if (!add_hypothesis(expander, &projection, atom))
        return false;
    VECTOR_EACH (condition, &projection.conditions)
        if (!datalog_is_ready(&condition->literal, bound_variables(&projection)))
            return check_bound(expander, &projection);
    *atom = datalog_intermediate(expander->plan, &expander->rule->variables, atom, 1, variables);
    VECTOR_PUSH(expander->arena, &projection.heads, *atom);
    return finish(expander, &projection);
}

static struct datalog_literal
empty_domain(struct expander *expander, const struct datalog_atom *domain, datalog_set quantified)
{
    struct datalog_literal negation = {
        .is_negated = true, .atom = {.name = domain->name, .relation = domain->relation}};
    struct datalog_expression *any = ARENA_NEW(expander->arena, struct datalog_expression);
    *any = (struct datalog_expression){.name = {"_", domain->name.position}, .has_any = true};
    VECTOR_EACH (argument, &domain->arguments)
        VECTOR_PUSH(expander->arena, &negation.atom.arguments,
                    (*argument)->variables & quantified ? any : *argument);
    return negation;
}

static bool add_counting(struct expander *expander, const struct datalog_literal *forall,
                         struct quantifier *quantifier)
{
    const struct datalog_rule *rule = expander->rule;
    DATALOG_EACH (variable, forall->quantified & ~datalog_atom_variables(&forall->domain))
        return datalog_fail(expander->error, rule->variables.items[variable].name.position,
                            "the variable '%s' is unbound: it must occur before the '->'",
                            rule->variables.items[variable].name.text);
    struct datalog_step step = {.rule = rule,
                                .hypothesis_count = 2,
                                .hypotheses = {forall->domain, forall->atom},
                                .forall = forall};
    if (!make_plain(expander, &step.hypotheses[0]) || !make_plain(expander, &step.hypotheses[1]))
        return false;
    quantifier->free =
        (datalog_atom_variables(&forall->domain) | datalog_atom_variables(&forall->atom)) &
        ~forall->quantified;
    quantifier->counted = datalog_intermediate(expander->plan, &rule->variables, step.hypotheses, 2,
                                               quantifier->free);
    quantifier->vacuous = empty_domain(expander, &step.hypotheses[0], forall->quantified);
    VECTOR_PUSH(expander->arena, &step.heads, quantifier->counted);
    VECTOR_PUSH(expander->arena, &expander->plan->steps, step);
    return true;
}

/* Of the quantifiers among the `literals`, the `vacuous` ones are taken to have no domain. */
static bool add_conjunction(struct expander *expander, datalog_set literals, datalog_set vacuous)
{
    const struct datalog_rule *rule = expander->rule;
    if (++expander->conjunctions > DATALOG_MOST_ALTERNATIVES)
        return datalog_fail(expander->error, rule->heads.items[0].name.position,
                            "too many alternatives in one rule, each forall being two: the limit "
                            "is %d",
                            DATALOG_MOST_ALTERNATIVES);
    struct datalog_conjunction conjunction = new_conjunction(expander, rule->heads);
    datalog_set must_be_bound = 0;
    DATALOG_EACH (i, literals) {
        const struct datalog_literal *literal = &rule->literals.items[i];
        const struct quantifier *quantifier = &expander->quantifiers[i];
        if (vacuous & DATALOG_BIT(i)) {
            VECTOR_PUSH(expander->arena, &conjunction.conditions, {.literal = quantifier->vacuous});
            must_be_bound |= quantifier->free;
        } else if (literal->kind == DATALOG_FORALL) {
            VECTOR_PUSH(expander->arena, &conjunction.hypotheses, quantifier->counted);
        } else if (literal->kind != DATALOG_HOLDS || literal->is_negated) {
            VECTOR_PUSH(expander->arena, &conjunction.conditions, {.literal = *literal});
        } else if (!add_hypothesis(expander, &conjunction, &literal->atom)) {
            return false;
        }
    }
    return must_be_bound & ~bound_variables(&conjunction) || finish(expander, &conjunction);
}

bool datalog_expand(struct datalog_plan *plan, const struct datalog_rule *rule, struct text *error)
{
    struct expander expander = {.plan = plan, .arena = &plan->arena, .rule = rule, .error = error};
    if (!rule->literals.count)
        return check_bound(&expander, &(struct datalog_conjunction){.heads = rule->heads});
    datalog_set quantifiers = 0;
    for (uint32_t i = 0; i < rule->literals.count; i++) {
        if (rule->literals.items[i].kind != DATALOG_FORALL)
            continue;
        quantifiers |= DATALOG_BIT(i);
        if (!add_counting(&expander, &rule->literals.items[i], &expander.quantifiers[i]))
            return false;
    }
    VECTOR_EACH (literals, &rule->alternatives) {
        datalog_set present = *literals & quantifiers, vacuous = 0;
        do {
            if (!add_conjunction(&expander, *literals, vacuous))
                return false;
            vacuous = (vacuous - present) & present; /* the next subset */
        } while (vacuous);
    }
    return true;
}
