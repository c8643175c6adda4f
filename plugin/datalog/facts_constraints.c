/* The points-to solver's input as relations, so that rules can solve the very same problem. */
#include "datalog/extract.h"

static const struct constraints *generated(const struct datalog_site *site)
{
    return datalog_facts_constraints(site->facts);
}

static uint32_t object_name(const struct datalog_site *site, uint32_t object)
{
    return datalog_site_object(site, &generated(site)->objects.items[object]);
}

static void word_size(const struct datalog_site *site)
{
    DATALOG_EMIT(site, generated(site)->word_size);
}

static void extents(const struct datalog_site *site)
{
    VECTOR_EACH (object, &generated(site)->objects)
        DATALOG_EMIT(site, datalog_site_object(site, object),
                     datalog_number(object->is_collapsed ? -1 : (int64_t)object->extent));
}

static void writable(const struct datalog_site *site)
{
    VECTOR_EACH (object, &generated(site)->objects)
        if (object->is_writable)
            DATALOG_EMIT(site, datalog_site_object(site, object));
}

static void node_variables(const struct datalog_site *unit_site)
{
    struct datalog_site site = *unit_site;
    const struct constraints *constraints = generated(&site);
    VECTOR_EACH (body, &constraints->bodies) {
        site.function = body->function;
        for (uint32_t i = 0; body->function && i < body->function->values.count; i++) {
            uint32_t node = constraints->value_nodes.items[body->first_value + i];
            if (node != IR_NONE)
                DATALOG_EMIT(&site, node,
                             datalog_site_variable(&site, (struct ir_operand){IR_VALUE, i, 0}));
        }
    }
}

static void node_bodies(const struct datalog_site *site)
{
    VECTOR_EACH (body, &generated(site)->bodies)
        for (uint32_t i = 0; i < body->nodes.count; i++)
            DATALOG_EMIT(site, body->nodes.first + i, object_name(site, body->object));
}

static void emit_constraint(const struct datalog_site *site, const struct constraint *constraint)
{
    uint32_t to = constraint->to, from = constraint->from, stride = constraint->stride;
    uint32_t offset = (uint32_t)constraint->offset, size = (uint32_t)constraint->size;
    if (to == IR_NONE || from == IR_NONE)
        return;
    if (constraint->kind == CONSTRAINT_ADDRESS)
        DATALOG_EMIT(site, to, object_name(site, from), offset, stride);
    else if (constraint->kind == CONSTRAINT_INITIALISE)
        DATALOG_EMIT(site, object_name(site, to), from, offset, stride, size);
    else
        DATALOG_EMIT(site, to, from, offset, constraint->kind == CONSTRAINT_MOVE ? stride : size);
}

static void emit_kind(const struct datalog_site *site, enum constraint_kind kind)
{
    VECTOR_EACH (constraint, &generated(site)->outside)
        if (constraint->kind == kind)
            emit_constraint(site, constraint);
    VECTOR_EACH (constraint, &generated(site)->inside)
        if (constraint->kind == kind)
            emit_constraint(site, constraint);
}

static void addresses(const struct datalog_site *site)
{
    emit_kind(site, CONSTRAINT_ADDRESS);
}

static void copies(const struct datalog_site *site)
{
    emit_kind(site, CONSTRAINT_COPY);
}

static void moves(const struct datalog_site *site)
{
    emit_kind(site, CONSTRAINT_MOVE);
}

static void loads(const struct datalog_site *site)
{
    emit_kind(site, CONSTRAINT_LOAD);
}

static void stores(const struct datalog_site *site)
{
    emit_kind(site, CONSTRAINT_STORE);
}

static void initialisers(const struct datalog_site *site)
{
    emit_kind(site, CONSTRAINT_INITIALISE);
}

static void emit_node(const struct datalog_site *site, uint32_t subject, uint32_t node)
{
    if (node != IR_NONE)
        DATALOG_EMIT(site, subject, node);
}

static void emit_operands(const struct datalog_site *site, uint32_t subject,
                          struct constraint_run operands)
{
    for (uint32_t i = 0; i < operands.count; i++) {
        uint32_t node = generated(site)->operands.items[operands.first + i];
        if (node != IR_NONE)
            DATALOG_EMIT(site, subject, i, node);
    }
}

static void callees(const struct datalog_site *site)
{
    for (uint32_t call = 0; call < generated(site)->calls.count; call++)
        emit_node(site, call, generated(site)->calls.items[call].callee);
}

static void arguments(const struct datalog_site *site)
{
    for (uint32_t call = 0; call < generated(site)->calls.count; call++)
        emit_operands(site, call, generated(site)->calls.items[call].arguments);
}

static void call_results(const struct datalog_site *site)
{
    for (uint32_t call = 0; call < generated(site)->calls.count; call++)
        emit_node(site, call, generated(site)->calls.items[call].result);
}

static void call_bodies(const struct datalog_site *site)
{
    VECTOR_EACH (body, &generated(site)->bodies)
        for (uint32_t i = 0; i < body->calls.count; i++)
            DATALOG_EMIT(site, body->calls.first + i, object_name(site, body->object));
}

static void call_instructions(const struct datalog_site *site)
{
    VECTOR_EACH (body, &generated(site)->bodies) {
        for (uint32_t call = body->calls.first; call < body->calls.first + body->calls.count;
             call++) {
            uint32_t instruction = generated(site)->calls.items[call].instruction;
            if (instruction != IR_NONE)
                DATALOG_EMIT(
                    site, call,
                    datalog_name_instruction(&site->facts->names, body->function, instruction));
        }
    }
}

static void arities(const struct datalog_site *site)
{
    VECTOR_EACH (body, &generated(site)->bodies)
        DATALOG_EMIT(site, object_name(site, body->object), body->parameters.count);
}

static void parameters(const struct datalog_site *site)
{
    VECTOR_EACH (body, &generated(site)->bodies)
        emit_operands(site, object_name(site, body->object), body->parameters);
}

static void rests(const struct datalog_site *site)
{
    VECTOR_EACH (body, &generated(site)->bodies)
        emit_node(site, object_name(site, body->object), body->rest);
}

static void body_results(const struct datalog_site *site)
{
    VECTOR_EACH (body, &generated(site)->bodies)
        emit_node(site, object_name(site, body->object), body->result);
}

const struct datalog_extractor *datalog_constraint_extractors(void)
{
    static const struct datalog_extractor extractors[] = {
        {"word_size", DATALOG_OF_UNIT, word_size},
        {"object_extent", DATALOG_OF_UNIT, extents},
        {"object_writable", DATALOG_OF_UNIT, writable},
        {"node_variable", DATALOG_OF_UNIT, node_variables},
        {"node_body", DATALOG_OF_UNIT, node_bodies},
        {"address_constraint", DATALOG_OF_UNIT, addresses},
        {"copy_constraint", DATALOG_OF_UNIT, copies},
        {"move_constraint", DATALOG_OF_UNIT, moves},
        {"load_constraint", DATALOG_OF_UNIT, loads},
        {"store_constraint", DATALOG_OF_UNIT, stores},
        {"initial_constraint", DATALOG_OF_UNIT, initialisers},
        {"call_callee", DATALOG_OF_UNIT, callees},
        {"call_argument", DATALOG_OF_UNIT, arguments},
        {"call_result", DATALOG_OF_UNIT, call_results},
        {"call_body", DATALOG_OF_UNIT, call_bodies},
        {"call_instruction", DATALOG_OF_UNIT, call_instructions},
        {"body_arity", DATALOG_OF_UNIT, arities},
        {"body_parameter", DATALOG_OF_UNIT, parameters},
        {"body_rest", DATALOG_OF_UNIT, rests},
        {"body_result", DATALOG_OF_UNIT, body_results},
        {0},
    };
    return extractors;
}
