#include "datalog/extract.h"

void datalog_facts_init(struct datalog_facts *facts, struct datalog_database *database,
                        struct alias_input input, struct datalog_precision precision)
{
    *facts = (struct datalog_facts){
        .database = database,
        .names = {.unit = input.unit, .symbols = &database->program->symbols},
        .input = input,
        .precision = precision,
    };
    datalog_names_start(&facts->names);
}

void datalog_facts_free(struct datalog_facts *facts)
{
    if (facts->has_constraints)
        constraints_free(&facts->constraints);
    points_to_free(facts->points_to);
    datalog_names_free(&facts->names);
}

const struct points_to *datalog_facts_points_to(struct datalog_facts *facts)
{
    if (facts->points_to)
        return facts->points_to;
    struct alias_input *input = &facts->input;
    struct points_to_options options = {
        .step_budget = facts->precision.is_exact ? POINTS_TO_NO_BUDGET : 0,
        .is_coarse = facts->precision.is_coarse,
    };
    facts->points_to = points_to_solve(input->unit, input->models, options);
    input->points_to = facts->points_to;
    return facts->points_to;
}

const struct constraints *datalog_facts_constraints(struct datalog_facts *facts)
{
    if (facts->has_constraints)
        return &facts->constraints;
    facts->has_constraints = true;
    constraints_generate(&facts->constraints, facts->input.unit, facts->input.models);
    if (facts->precision.is_coarse)
        constraints_coarsen(&facts->constraints, facts->input.unit);
    return &facts->constraints;
}

void datalog_emit(const struct datalog_site *site, const uint32_t *tuple)
{
    datalog_relation_add(site->facts->target, tuple);
}

uint32_t datalog_site_function(const struct datalog_site *site)
{
    return datalog_name_symbol(&site->facts->names, site->function->symbol);
}

uint32_t datalog_site_instruction(const struct datalog_site *site)
{
    return datalog_name_instruction(&site->facts->names, site->function, site->index);
}

uint32_t datalog_site_variable(const struct datalog_site *site, struct ir_operand operand)
{
    return datalog_name_operand(&site->facts->names, site->function, operand);
}

uint32_t datalog_site_text(const struct datalog_site *site, const char *text)
{
    return datalog_name_text(&site->facts->names, text);
}

uint32_t datalog_site_object(const struct datalog_site *site, const struct points_to_object *object)
{
    struct datalog_names *names = &site->facts->names;
    if (site->facts->precision.is_coarse && points_to_is_literal(site->unit, object))
        return datalog_name_text(names, "<literals>");
    switch (object->kind) {
    case POINTS_TO_SYMBOL:
        return datalog_name_symbol(names, object->index);
    case POINTS_TO_LOCAL:
        return datalog_name_object(names, object->function,
                                   (struct ir_operand){IR_LOCAL, object->index, 0});
    case POINTS_TO_HEAP:
        return datalog_name_heap(names, object->function, object->index);
    default:
        return datalog_name_text(names, "<unknown>");
    }
}

uint32_t datalog_number(int64_t number)
{
    return (uint32_t)(number < INT32_MIN ? INT32_MIN : number > INT32_MAX ? INT32_MAX : number);
}

static void visit_instruction(struct datalog_site *site, const struct datalog_extractor *extractor)
{
    const struct ir_instruction *instruction = site->instruction;
    if (extractor->scope != DATALOG_OF_OPERAND) {
        if (extractor->scope == DATALOG_OF_INSTRUCTION || instruction->opcode == IR_CALL)
            extractor->extract(site);
        return;
    }
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        site->operand = instruction->operands[i];
        if (site->operand.kind != IR_VALUE)
            extractor->extract(site);
    }
}

static void visit_function(struct datalog_site *site, const struct datalog_extractor *extractor)
{
    const struct ir_function *function = site->function;
    if (extractor->scope == DATALOG_OF_FUNCTION) {
        extractor->extract(site);
        return;
    }
    for (uint32_t i = 0; extractor->scope == DATALOG_OF_OPERAND && i < function->values.count;
         i++) {
        site->operand = (struct ir_operand){IR_VALUE, i, 0};
        extractor->extract(site);
    }
    VECTOR_EACH (block, &function->blocks) {
        site->block = block;
        for (site->index = block->first; site->index < block->first + block->count; site->index++) {
            site->instruction = &function->instructions.items[site->index];
            visit_instruction(site, extractor);
        }
    }
}

static void visit_unit(struct datalog_facts *facts, const struct datalog_extractor *extractor)
{
    struct datalog_site site = {.facts = facts, .unit = facts->input.unit};
    if (extractor->scope == DATALOG_OF_UNIT) {
        extractor->extract(&site);
        return;
    }
    for (; site.symbol < site.unit->symbols.count; site.symbol++) {
        site.function = site.unit->symbols.items[site.symbol].function;
        if (extractor->scope == DATALOG_OF_SYMBOL)
            extractor->extract(&site);
        else if (site.function)
            visit_function(&site, extractor);
    }
}

void datalog_facts_extract(struct datalog_facts *facts, uint32_t relation)
{
    const char *name = facts->database->program->relations.items[relation].name.text;
    const struct datalog_extractor *lists[] = {
        datalog_program_extractors(), datalog_result_extractors(), datalog_constraint_extractors()};
    facts->target = &facts->database->relations.items[relation];
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        for (const struct datalog_extractor *extractor = lists[i]; extractor->relation; extractor++)
            if (!strcmp(extractor->relation, name))
                visit_unit(facts, extractor);
}
