/* Binds calls to bodies as their targets turn up.
 *
 * With call-site contexts (Tekle and Liu, R15 to R22) a body is copied for each pair of last calls
 * that reaches it, and each of its allocation sites for each last call. Every copied node also
 * flows into the node that it was copied from, where the queries find the union over contexts. */
#include "points_to/solution.h"

static const struct constraint_body *body_of(const struct points_to *points_to,
                                             const struct instance *instance)
{
    return &points_to->constraints.bodies.items[instance->body];
}

static uint32_t node_in(const struct points_to *points_to, const struct instance *instance,
                        uint32_t node)
{
    if (node == IR_NONE || node <= CONSTRAINT_UNKNOWN)
        return node;
    return node - body_of(points_to, instance)->nodes.first + instance->first_node;
}

static uint32_t listed_node(const struct points_to *points_to, const struct instance *instance,
                            struct constraint_run list, uint32_t position)
{
    return node_in(points_to, instance,
                   points_to->constraints.operands.items[list.first + position]);
}

static struct instance find_instance(struct points_to *points_to, struct instance wanted)
{
    if (!points_to->options.call_site_contexts)
        return points_to->instances.items[wanted.body];
    uint64_t hash =
        hash_mix(hash_mix(wanted.body, (uint64_t)wanted.context[0] << 32), wanted.context[1]);
    struct table_probe probe = table_probe(&points_to->instance_index, hash);
    for (uint32_t id; table_next(&points_to->instance_index, &probe, &id);) {
        const struct instance *old = &points_to->instances.items[id];
        if (old->body == wanted.body && old->context[0] == wanted.context[0] &&
            old->context[1] == wanted.context[1])
            return *old;
    }
    uint32_t count = body_of(points_to, &wanted)->nodes.count;
    wanted.first_node = solver_add_nodes(points_to, count);
    /* A copy costs memory as well as time. */
    points_to->statistics.steps += (uint64_t)count * 16;
    points_to->statistics.contexts++;
    points_to->is_entered[wanted.body] = true;
    table_insert(&points_to->instance_index, hash, points_to->instances.count);
    VECTOR_PUSH(NULL, &points_to->instances, wanted);
    return wanted;
}

static struct instance without_context(uint32_t body)
{
    return (struct instance){.body = body, .context = {IR_NONE, IR_NONE}};
}

static uint32_t object_in(struct points_to *points_to, const struct instance *instance,
                          uint32_t index)
{
    struct points_to_object object = points_to->objects.items[index].object;
    if (object.kind != POINTS_TO_HEAP || instance->context[0] == IR_NONE)
        return index;
    uint32_t *copy = map_at(&points_to->heap_copies, (uint64_t)index << 32 | instance->context[0]);
    object.context = instance->entered_at;
    if (*copy == MAP_MISSING)
        *copy = solver_add_object(points_to, object);
    return *copy;
}

static void build_instance(struct points_to *points_to, uint32_t index)
{
    const struct constraints *constraints = &points_to->constraints;
    struct instance instance = points_to->instances.items[index];
    const struct constraint_body *body = body_of(points_to, &instance);
    for (uint32_t i = 0; i < body->constraints.count; i++) {
        struct constraint constraint = constraints->inside.items[body->constraints.first + i];
        constraint.to = node_in(points_to, &instance, constraint.to);
        constraint.from = constraint.kind == CONSTRAINT_ADDRESS
                              ? object_in(points_to, &instance, constraint.from)
                              : node_in(points_to, &instance, constraint.from);
        solver_add_constraint(points_to, constraint);
    }
    for (uint32_t call = body->calls.first; call < body->calls.first + body->calls.count; call++) {
        VECTOR_PUSH(NULL, &points_to->sites, {index, call});
        solver_add_use(points_to,
                       node_in(points_to, &instance, constraints->calls.items[call].callee),
                       (struct use){.kind = USE_CALL, .other = points_to->sites.count - 1});
    }
    if (points_to->options.call_site_contexts)
        for (uint32_t i = 0; i < body->nodes.count; i++)
            solver_add_edge(points_to, instance.first_node + i, body->nodes.first + i);
}

bool calls_build_instances(struct points_to *points_to)
{
    bool any = points_to->instances_built < points_to->instances.count;
    while (points_to->instances_built < points_to->instances.count)
        build_instance(points_to, points_to->instances_built++);
    return any;
}

void calls_start(struct points_to *points_to)
{
    const struct constraints *constraints = &points_to->constraints;
    points_to->is_entered = ARENA_ARRAY(&points_to->arena, bool, constraints->bodies.count);
    for (uint32_t i = 0; i < constraints->bodies.count; i++) {
        points_to->objects.items[constraints->bodies.items[i].object].body = i;
        if (points_to->options.call_site_contexts)
            continue;
        struct instance only = without_context(i);
        only.first_node = constraints->bodies.items[i].nodes.first;
        points_to->is_entered[i] = true;
        VECTOR_PUSH(NULL, &points_to->instances, only);
    }
    calls_build_instances(points_to);
}

bool calls_enter_uncalled(struct points_to *points_to, uint32_t *next_body)
{
    for (; *next_body < points_to->unit->functions.count; ++*next_body)
        if (!points_to->is_entered[*next_body]) {
            find_instance(points_to, without_context(*next_body));
            return true;
        }
    return false;
}

void calls_bind(struct points_to *points_to, uint32_t site_index, uint32_t object)
{
    struct site site = points_to->sites.items[site_index];
    struct instance caller = points_to->instances.items[site.instance];
    const struct constraint_call *call = &points_to->constraints.calls.items[site.call];
    uint32_t result = node_in(points_to, &caller, call->result);
    if (object == POINTS_TO_UNKNOWN_OBJECT) {
        for (uint32_t i = 0; i < call->arguments.count; i++)
            solver_add_edge(points_to, listed_node(points_to, &caller, call->arguments, i),
                            CONSTRAINT_ESCAPED);
        solver_add_edge(points_to, CONSTRAINT_UNKNOWN, result);
        return;
    }
    if (points_to->objects.items[object].body == IR_NONE)
        return;

    struct instance callee = without_context(points_to->objects.items[object].body);
    if (points_to->options.call_site_contexts &&
        points_to->statistics.precision < POINTS_TO_ABSORBED) {
        const struct ir_function *function = body_of(points_to, &caller)->function;
        callee.context[0] = site.call;
        callee.context[1] = caller.context[0];
        callee.entered_at = function->instructions.items[call->instruction].place;
    }
    callee = find_instance(points_to, callee);
    const struct constraint_body *body = body_of(points_to, &callee);
    for (uint32_t i = 0; i < call->arguments.count; i++)
        solver_add_edge(points_to, listed_node(points_to, &caller, call->arguments, i),
                        i < body->parameters.count
                            ? listed_node(points_to, &callee, body->parameters, i)
                            : node_in(points_to, &callee, body->rest));
    solver_add_edge(points_to, node_in(points_to, &callee, body->result), result);
}

void calls_bind_unknown_caller(struct points_to *points_to, uint32_t body_index)
{
    struct instance callee = find_instance(points_to, without_context(body_index));
    const struct constraint_body *body = body_of(points_to, &callee);
    for (uint32_t i = 0; i < body->parameters.count; i++)
        solver_add_edge(points_to, CONSTRAINT_UNKNOWN,
                        listed_node(points_to, &callee, body->parameters, i));
    solver_add_edge(points_to, CONSTRAINT_UNKNOWN, node_in(points_to, &callee, body->rest));
    solver_add_edge(points_to, node_in(points_to, &callee, body->result), CONSTRAINT_ESCAPED);
}
