#include "shape/logic.h"

struct transformer {
    struct maintenance maintenance;
    const struct plan *plans[RELATION_LIMIT][2]; /* where each relation will be false, and true */
};

static const struct structure *make_blank(struct logic *logic, bool is_freed)
{
    struct structure *blank = structure_new(&logic->layout);
    structure_single_out(blank, structure_add_node(blank));
    structure_add(blank, RELATION_FREED, 0, is_freed, blank->nodes);
    VECTOR_EACH (field, &logic->vocabulary->fields)
        if ((*field)->kind == PARAMETER_LINK)
            structure_add(blank, (*field)->valid, 0, false, blank->nodes);
    return logic_coerce(logic, blank) ? blank : NULL;
}

void logic_init(struct logic *logic, struct vocabulary *vocabulary, int64_t work)
{
    struct formula_pool *pool = &vocabulary->pool;
    *logic = (struct logic){.vocabulary = vocabulary,
                            .planner = {.pool = pool, .layout = &logic->layout, .work_left = work}};
    layout_init(&logic->layout, &pool->arena, vocabulary->count, pool->unary);
    VECTOR_EACH (rule, &vocabulary->rules)
        coerce_compile(&logic->planner, vocabulary->functions, *rule, &logic->rules);
    logic->blanks[false] = make_blank(logic, false);
    logic->blanks[true] = make_blank(logic, true);
}

void logic_free(struct logic *logic)
{
    planner_free(&logic->planner);
}

bool logic_coerce(struct logic *logic, struct structure *structure)
{
    return coerce_run(&logic->planner, &logic->rules, structure, 0, 0);
}

bool logic_impose(struct logic *logic, struct structure *structure, formula f, unsigned x,
                  unsigned y)
{
    inference_vector all = {0};
    VECTOR_EACH (rule, &logic->rules)
        VECTOR_PUSH(logic->layout.arena, &all, *rule);
    coerce_compile(&logic->planner, logic->vocabulary->functions, f, &all);
    structure->unseen = ~(relation_set)0;
    if (!coerce_run(&logic->planner, &all, structure, x, y))
        return false;
    struct assignment assignment = plan_assignment(&logic->planner, structure, x, y);
    return !plan_holds(&assignment, formula_not(f));
}

static const struct transformer *transformer_for(struct logic *logic, unsigned core,
                                                 enum change_kind kind)
{
    if (logic->transformers[core][kind])
        return logic->transformers[core][kind];
    struct transformer *transformer = ARENA_NEW(logic->layout.arena, struct transformer);
    struct maintenance *maintenance = &transformer->maintenance;
    differencing_derive(logic->vocabulary, core, kind, maintenance);
    NODE_EACH (r, maintenance->changed) {
        const struct relation *relation = &logic->vocabulary->relations[r];
        bool reevaluates = maintenance->reevaluated & RELATION_BIT(r);
        formula f = reevaluates ? relation->definition : maintenance->future[r];
        unsigned variable = logic->layout.unary & RELATION_BIT(r) ? 0 : 1;
        for (int truth = 0; truth < 2; truth++)
            transformer->plans[r][truth] =
                plan_compile(&logic->planner, formula_signed(f, !truth), variable);
    }
    return logic->transformers[core][kind] = transformer;
}

/* Sets a relation of `target` from plans that run on the assignment's structure. */
static void assign(struct assignment *assignment, struct structure *target, unsigned relation,
                   const struct plan *const plans[2])
{
    node_set nodes = target->nodes;
    for (int truth = 0; truth < 2; truth++) {
        if (target->layout->unary & RELATION_BIT(relation)) {
            structure_set(target, relation, 0, truth, plan_run(assignment, plans[truth], nodes));
            continue;
        }
        NODE_EACH (row, nodes)
            structure_set(target, relation, row, truth,
                          plan_run_row(assignment, plans[truth], row, nodes));
    }
}

/* No path exists where no steps may lead. Coerce finds the paths that certainly exist. */
static void reevaluate_closure(struct structure *structure, unsigned closure, unsigned step)
{
    NODE_EACH (from, structure->nodes) {
        node_set reached = NODE_BIT(from);
        for (node_set seen = 0; seen != reached;) {
            node_set fresh = reached & ~seen;
            seen = reached;
            NODE_EACH (node, fresh)
                reached |= structure->nodes & ~structure_row(structure, step, node, false);
        }
        structure_set(structure, closure, from, false, structure->nodes & ~reached);
        structure_set(structure, closure, from, true, 0);
    }
    structure->unseen = ~(relation_set)0;
}

void logic_change(struct logic *logic, struct structure *structure, unsigned relation,
                  enum change_kind kind, unsigned x, unsigned y)
{
    const struct transformer *transformer = transformer_for(logic, relation, kind);
    const struct maintenance *maintenance = &transformer->maintenance;
    struct structure *before = structure_copy(structure);
    struct assignment old = plan_assignment(&logic->planner, before, x, y);
    struct assignment now = plan_assignment(&logic->planner, structure, x, y);
    NODE_EACH (r, maintenance->changed) {
        const struct relation *changed = &logic->vocabulary->relations[r];
        if (changed->kind == RELATION_CLOSURE &&
            !plan_holds(&old, formula_not(maintenance->violation[r])) && !logic_has_stopped(logic))
            vocabulary_weaken(logic->vocabulary, r);
        if (!(maintenance->reevaluated & RELATION_BIT(r)))
            assign(&old, structure, r, transformer->plans[r]);
        else if (changed->kind == RELATION_CLOSURE)
            reevaluate_closure(structure, r, changed->step);
        else
            assign(&now, structure, r, transformer->plans[r]);
    }
    structure_release(before);
}

static void print_equation(struct text *text, struct logic *logic, unsigned relation,
                           const char *sign, formula f)
{
    struct vocabulary *vocabulary = logic->vocabulary;
    text_format(text, "    %s(%s) %s ", vocabulary->names[relation],
                logic->layout.unary & RELATION_BIT(relation) ? "a" : "a, b", sign);
    formula_print(text, &vocabulary->pool, f, vocabulary->names);
    text_add(text, "\n");
}

static void print_change(struct text *text, struct logic *logic, unsigned core,
                         enum change_kind kind)
{
    const char *const *names = logic->vocabulary->names;
    const struct maintenance *maintenance = &transformer_for(logic, core, kind)->maintenance;
    if (kind == CHANGE_COPY_KEY)
        text_format(text, "  when x->%s = y->%s:\n", names[core], names[core]);
    else
        text_format(text, "  when %s(%s) becomes %s:\n", names[core],
                    logic->layout.unary & RELATION_BIT(core) ? "x" : "x, y",
                    kind == CHANGE_ADD ? "true" : "false");
    NODE_EACH (r, maintenance->changed)
        if (maintenance->reevaluated & RELATION_BIT(r))
            text_format(text, "    %s is evaluated again\n", names[r]);
        else
            print_equation(text, logic, r, ":=", maintenance->future[r]);
}

void logic_print(struct text *text, struct logic *logic)
{
    static const char *const schemes[] = {"tree", "acyclic", "function", "any graph"};
    const struct vocabulary *vocabulary = logic->vocabulary;
    text_add(text, "  relations:\n");
    for (unsigned r = 0; r < vocabulary->count; r++) {
        const struct relation *relation = &vocabulary->relations[r];
        if (relation->kind == RELATION_DEFINED)
            print_equation(text, logic, r, "=", relation->definition);
        else if (relation->kind == RELATION_CLOSURE)
            text_format(text, "    %s(a, b) = %s*(a, b) [%s]\n", vocabulary->names[r],
                        vocabulary->names[relation->step], schemes[relation->scheme]);
    }
    VECTOR_EACH (item, &vocabulary->fields) {
        const struct field *field = *item;
        if (field->kind == PARAMETER_KEY) {
            print_change(text, logic, field->relation, CHANGE_COPY_KEY);
            continue;
        }
        for (enum change_kind kind = CHANGE_ADD; kind <= CHANGE_REMOVE; kind++) {
            print_change(text, logic, field->relation, kind);
            if (field->cut != NO_RELATION)
                print_change(text, logic, field->cut, kind);
        }
    }
}
