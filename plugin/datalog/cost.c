#include "datalog/cost.h"

#include <inttypes.h>

/* The columns of one hypothesis that the other, or a constant, fixes. */
static datalog_set fixed_columns(const struct datalog_step *step, uint32_t side)
{
    return datalog_known_columns(&step->hypotheses[side],
                                 datalog_atom_variables(&step->hypotheses[!side]));
}

static datalog_set free_columns(const struct datalog_step *step, uint32_t side)
{
    return datalog_all_columns(step->hypotheses[side].arguments.count) & ~fixed_columns(step, side);
}

static void print_columns(const char *lead, datalog_set columns, struct text *out)
{
    DATALOG_EACH (column, columns) {
        text_format(out, "%s%u", lead, (unsigned)column + 1);
        lead = ",";
    }
}

/* For each tuple of the driver, the most partners that it can have. */
static void print_product(const struct datalog_step *step, uint32_t driver, struct text *out)
{
    text_format(out, "#%s×#%s", step->hypotheses[driver].name.text,
                step->hypotheses[!driver].name.text);
    if (fixed_columns(step, !driver)) {
        print_columns(".", free_columns(step, !driver), out);
        print_columns("/", fixed_columns(step, !driver), out);
    }
}

/* The hypothesis whose size alone bounds the firings, or DATALOG_NONE. */
static uint32_t sole_factor(const struct datalog_step *step)
{
    if (step->hypothesis_count == 1 || !free_columns(step, 1))
        return 0;
    return free_columns(step, 0) ? DATALOG_NONE : 1;
}

void datalog_cost_formula(const struct datalog_step *step, struct text *out)
{
    if (!step->hypothesis_count) {
        text_add(out, "1");
        return;
    }
    if (sole_factor(step) != DATALOG_NONE) {
        text_format(out, "#%s", step->hypotheses[sole_factor(step)].name.text);
        return;
    }
    struct text first = {0}, second = {0};
    print_product(step, 0, &first);
    print_product(step, 1, &second);
    if (!strcmp(text_string(&first), text_string(&second)) ||
        !(fixed_columns(step, 0) | fixed_columns(step, 1)))
        text_add(out, text_string(&first));
    else
        text_format(out, "min(%s, %s)", text_string(&first), text_string(&second));
    text_free(&first);
    text_free(&second);
}

uint64_t datalog_cost_bound(const struct datalog_database *database,
                            const struct datalog_step *step)
{
    const struct datalog_relation *relations = database->relations.items;
    if (!step->hypothesis_count)
        return 1;
    if (sole_factor(step) != DATALOG_NONE)
        return relations[step->hypotheses[sole_factor(step)].relation].size;
    uint64_t least = UINT64_MAX;
    for (uint32_t driver = 0; driver < 2; driver++) {
        uint64_t product = relations[step->hypotheses[driver].relation].size *
                           datalog_relation_fan_out(&relations[step->hypotheses[!driver].relation],
                                                    fixed_columns(step, !driver));
        least = product < least ? product : least;
    }
    return least;
}

static void print_body(const struct datalog_step *step, struct text *out)
{
    const char *separator = "";
    if (step->forall) {
        DATALOG_EACH (variable, step->forall->quantified) {
            text_format(out, "%s%s", *separator ? separator : "forall ",
                        step->rule->variables.items[variable].name.text);
            separator = ",";
        }
        separator = ": ";
    }
    for (uint32_t i = 0; i < step->hypothesis_count; i++) {
        text_add(out, separator);
        datalog_print_atom(out, &step->hypotheses[i]);
        separator = step->forall ? " -> " : ", ";
    }
    VECTOR_EACH (condition, &step->conditions) {
        if (condition->is_implied)
            continue;
        text_add(out, separator);
        datalog_print_literal(out, &condition->literal);
        separator = ", ";
    }
}

static void print_step(const struct datalog_step *step, struct text *out)
{
    text_format(out, step->part ? "(R%u/%u) " : "(R%u) ", step->rule_number, step->part);
    VECTOR_EACH (head, &step->heads) {
        text_add(out, head == step->heads.items ? "" : ", ");
        datalog_print_atom(out, head);
    }
    text_add(out, " :- ");
    print_body(step, out);
    text_add(out, ".\n    O(");
    datalog_cost_formula(step, out);
    text_add(out, ")\n");
}

static bool same_expression(const struct datalog_expression *a, const struct datalog_expression *b)
{
    bool same = a->kind == b->kind && a->value == b->value && !a->has_any &&
                a->operands.count == b->operands.count;
    for (uint32_t i = 0; same && i < a->operands.count; i++)
        same = same_expression(a->operands.items[i], b->operands.items[i]);
    return same;
}

static bool is_in_hypotheses(const struct datalog_rule *rule, const struct datalog_expression *term)
{
    VECTOR_EACH (literal, &rule->literals)
        VECTOR_EACH (argument, &literal->atom.arguments)
            if (literal->kind == DATALOG_HOLDS && !literal->is_negated &&
                same_expression(*argument, term))
                return true;
    return false;
}

/* A term that a rule builds, rather than copies from a hypothesis. */
struct construction {
    const struct datalog_rule *rule;
    const struct datalog_expression *term;
};

typedef VECTOR_OF(struct construction) construction_vector;

static void find_constructions(construction_vector *found, const struct datalog_rule *rule,
                               const struct datalog_expression *term)
{
    if (term->kind != DATALOG_TERM || !term->variables || is_in_hypotheses(rule, term))
        return;
    VECTOR_EACH (earlier, found)
        if (earlier->rule == rule && same_expression(earlier->term, term))
            return;
    VECTOR_PUSH(NULL, found, {rule, term});
    VECTOR_EACH (operand, &term->operands)
        find_constructions(found, rule, *operand);
}

/* A column of a hypothesis that holds the variable, of given facts if there is one. */
static bool print_column_of(const struct datalog_program *program, const struct datalog_rule *rule,
                            datalog_set variable, struct text *out)
{
    for (int has_rules = 0; has_rules < 2; has_rules++) {
        VECTOR_EACH (literal, &rule->literals) {
            const struct datalog_atom *atom = &literal->atom;
            if (literal->kind != DATALOG_HOLDS || literal->is_negated ||
                program->relations.items[atom->relation].has_rules != has_rules)
                continue;
            for (uint32_t i = 0; i < atom->arguments.count; i++) {
                if (atom->arguments.items[i]->kind == DATALOG_VARIABLE &&
                    atom->arguments.items[i]->variables == variable) {
                    text_format(out, "#%s.%u", atom->name.text, i + 1);
                    return true;
                }
            }
        }
    }
    return false;
}

/* A variable read from a field of the very constructor that the rule builds, and that nothing else
 * builds, takes the values that the rule puts in that field. */
static bool print_field_source(const struct datalog_program *program, struct construction only,
                               datalog_set variable, struct text *out)
{
    VECTOR_EACH (literal, &only.rule->literals) {
        VECTOR_EACH (argument, &literal->atom.arguments) {
            if ((*argument)->kind != DATALOG_TERM || (*argument)->value != only.term->value ||
                literal->kind != DATALOG_HOLDS || literal->is_negated)
                continue;
            for (uint32_t i = 0; i < only.term->operands.count; i++)
                if ((*argument)->operands.items[i]->variables == variable &&
                    print_column_of(program, only.rule, only.term->operands.items[i]->variables,
                                    out))
                    return true;
        }
    }
    return false;
}

static void print_count(const struct datalog_program *program, const construction_vector *all,
                        uint32_t constructor, struct text *out)
{
    uint32_t count = 0, printed = 0;
    VECTOR_EACH (construction, all)
        count += construction->term->value == constructor;
    if (!count)
        return;
    const struct datalog_constructor *declared = &program->constructors.items[constructor];
    text_format(out, "count(%s) = O(",
                declared->name.text ? declared->name.text + 1
                                    : program->types.items[declared->type].name.text);
    VECTOR_EACH (construction, all) {
        if (construction->term->value != constructor)
            continue;
        const char *separator = printed++ ? " + " : "";
        DATALOG_EACH (variable, construction->term->variables) {
            text_add(out, separator);
            separator = "×";
            if (!print_column_of(program, construction->rule, DATALOG_BIT(variable), out) &&
                !(count == 1 &&
                  print_field_source(program, *construction, DATALOG_BIT(variable), out)))
                text_format(out, "#dom(%s)",
                            construction->rule->variables.items[variable].name.text);
        }
    }
    text_add(out, ")\n");
}

/* Section 4: how many terms of each constructor the conclusions can make. */
static void print_counts(const struct datalog_program *program, struct text *out)
{
    construction_vector all = {0};
    VECTOR_EACH (rule, &program->rules)
        VECTOR_EACH (head, &rule->heads)
            VECTOR_EACH (argument, &head->arguments)
                find_constructions(&all, rule, *argument);
    for (uint32_t i = 0; i < program->constructors.count; i++)
        print_count(program, &all, i, out);
    VECTOR_FREE(&all);
}

static void print_total(const struct datalog_plan *plan, struct text *out)
{
    struct interner seen = {0};
    text_add(out, "total: O(");
    VECTOR_EACH (step, &plan->steps) {
        struct text formula = {0};
        datalog_cost_formula(step, &formula);
        uint32_t before = seen.strings.count;
        if (intern_id(&seen, text_string(&formula), formula.length) == before)
            text_format(out, "%s%s", before ? "\n       + " : "", text_string(&formula));
        text_free(&formula);
    }
    text_add(out, plan->steps.count ? ")\n" : "1)\n");
    interner_free(&seen);
}

static void print_firings(const char *lead, struct datalog_measurement measurement,
                          struct text *out)
{
    text_format(out, "%sfirings: predicted at most %" PRIu64 ", actual %" PRIu64 "\n", lead,
                measurement.bound, measurement.firings);
}

void datalog_cost_print(const struct datalog_plan *plan, const struct datalog_database *database,
                        struct text *out)
{
    struct datalog_measurement total = {0, 0};
    for (uint32_t i = 0; i < plan->steps.count; i++) {
        print_step(&plan->steps.items[i], out);
        if (!database)
            continue;
        struct datalog_measurement measurement = database->measurements.items[i];
        print_firings("    ", measurement, out);
        total.bound += measurement.bound;
        total.firings += measurement.firings;
    }
    print_counts(plan->program, out);
    print_total(plan, out);
    if (database)
        print_firings("total ", total, out);
}
