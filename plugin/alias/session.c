#include "alias/session.h"

const struct alias_limits alias_thrifty = {
    .cells = 32,
    .terms = 8,
    .labels = 64,
    .callee_size = 64,
    .steps_an_instruction = 300,
    .spare_steps = 4000,
};

const struct alias_limits alias_thorough = {
    .cells = 192,
    .terms = 96,
    .labels = 512,
    .callee_size = 2000,
    .rounds = 2,
    .undefined_locals = 24,
    .steps_an_instruction = 2000,
    .spare_steps = 1000000,
};

const struct alias_limits alias_exhaustive = {
    .cells = 4096,
    .terms = 1024,
    .labels = 65536,
    .callee_size = 100000,
    .rounds = 2,
    .undefined_locals = 24,
    .steps_an_instruction = 100000,
    .spare_steps = 200000000,
};

void alias_session_init(struct alias_session *session, struct alias_program *program,
                        const struct alias_limits *limits, const struct ir_function *function)
{
    *session = (struct alias_session){
        .program = program,
        .limits = limits,
        .budget = limits->spare_steps +
                  (uint64_t)limits->steps_an_instruction * function->instructions.count,
    };
    VECTOR_PUSH(&session->arena, &session->objects, NULL);
}

void alias_session_free(struct alias_session *session)
{
    map_free(&session->object_ids);
    map_free(&session->contexts);
    arena_free(&session->arena);
}

uint32_t alias_context(struct alias_session *session, uint32_t context, uint32_t instruction)
{
    uint32_t *inner = map_at(&session->contexts, (uint64_t)context << 32 | instruction);
    if (*inner == MAP_MISSING)
        *inner = session->contexts.entries.count;
    return *inner;
}

static uint64_t key_of(enum alias_object_kind kind, uint32_t context, uint32_t index)
{
    return (uint64_t)kind << 61 | (uint64_t)context << 32 | index;
}

static const struct alias_object *find(const struct alias_session *session, uint64_t key)
{
    uint32_t id = map_get(&session->object_ids, key);
    return id == MAP_MISSING ? NULL : session->objects.items[id];
}

static const struct alias_object *intern(struct alias_session *session, struct alias_object object)
{
    uint32_t *id = map_at(&session->object_ids, key_of(object.kind, object.context, object.index));
    if (*id != MAP_MISSING)
        return session->objects.items[*id];
    object.id = *id = session->objects.count;
    if (object.function && session->bits_used < 63)
        session->bits_used++;
    object.bit = object.function ? (uint64_t)1 << session->bits_used : ALIAS_OUTSIDE;
    VECTOR_PUSH(&session->arena, &session->objects,
                arena_copy(&session->arena, &object, sizeof object));
    return VECTOR_LAST(&session->objects);
}

const struct alias_object *alias_symbol_object(struct alias_session *session, uint32_t index)
{
    const struct ir_symbol *symbol = &session->program->input.unit->symbols.items[index];
    if (!session->program->is_distinct[index])
        return NULL;
    bool is_sized =
        symbol->kind != IR_FUNCTION && (symbol->flags & IR_DEFINED) && symbol->linkage != IR_COMMON;
    return intern(session,
                  (struct alias_object){
                      .kind = symbol->kind == IR_STRING ? ALIAS_LITERAL : ALIAS_GLOBAL,
                      .size = is_sized || symbol->kind == IR_STRING ? symbol->size : -1,
                      .is_placed_by_linker = symbol->kind == IR_VARIABLE && symbol->size <= 0,
                      .is_read_only = symbol->kind != IR_VARIABLE ||
                                      (is_sized && (symbol->flags & IR_READ_ONLY)),
                      .index = index,
                  });
}

const struct alias_object *alias_local_object(struct alias_session *session, uint32_t context,
                                              const struct ir_function *function, uint32_t local)
{
    return intern(session, (struct alias_object){.kind = ALIAS_STACK,
                                                 .size = function->locals.items[local].size,
                                                 .context = context,
                                                 .function = function,
                                                 .index = local});
}

const struct alias_object *alias_find_local(const struct alias_session *session, uint32_t context,
                                            uint32_t local)
{
    return find(session, key_of(ALIAS_STACK, context, local));
}

const struct alias_object *alias_heap_object(struct alias_session *session, uint32_t context,
                                             const struct ir_function *function, uint32_t call,
                                             int64_t size)
{
    struct alias_object object = {
        .kind = ALIAS_HEAP, .size = size, .context = context, .function = function, .index = call};
    const struct alias_object *newest = intern(session, object);
    object.kind = ALIAS_OLD_HEAP;
    intern(session, object);
    return newest;
}
