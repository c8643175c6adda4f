#include "shape/prover.h"

enum {
    WORK_PER_STEP = 100, /* operations of plans */
    MOST_FLAGS = 4,      /* that no contract names */
};

static bool overlaps_field(const struct vocabulary *vocabulary, int64_t offset, int64_t size)
{
    VECTOR_EACH (field, &vocabulary->fields)
        if (offset < (*field)->offset + (*field)->size && (*field)->offset < offset + size)
            return true;
    return false;
}

/* The load of an integer member that the instruction compares with zero, or NULL. */
static const struct ir_instruction *tested_load(const struct step *step)
{
    const struct ir_instruction *test = step->instruction;
    unsigned comparison = test->opcode == IR_BRANCH ? test->comparison : test->opcode;
    bool is_negation = test->opcode == IR_NOT && test->type.bits == 1;
    if (!is_negation && ((comparison != IR_EQUAL && comparison != IR_NOT_EQUAL) ||
                         test->operands[1].kind != IR_NUMBER || test->operands[1].number))
        return NULL;
    struct ir_operand operand = test->operands[0];
    const struct ir_instruction *source = expansion_source(step->frame->function, &operand);
    if (source && source->opcode == IR_CONVERT) {
        operand = source->operands[0];
        source = expansion_source(step->frame->function, &operand);
    }
    return source && source->opcode == IR_LOAD && source->field &&
                   source->type.kind == IR_INTEGER && source->operands[0].kind == IR_VALUE &&
                   !(source->flags & (IR_BIT_FIELD | IR_VOLATILE))
               ? source
               : NULL;
}

/* Members that the code tests, such as mark bits, are followed although no contract names them. */
static void add_flags(struct prover *prover)
{
    uint32_t most = prover->vocabulary.fields.count + MOST_FLAGS;
    VECTOR_EACH (node, &prover->program->nodes)
        VECTOR_EACH (step, &node->steps) {
            const struct ir_instruction *load = tested_load(step);
            if (load && prover->vocabulary.fields.count < most &&
                load->offset + load->size <= prover->cell_size &&
                !overlaps_field(&prover->vocabulary, load->offset, load->size))
                vocabulary_field(&prover->vocabulary, (struct field){.name = load->field,
                                                                     .kind = PARAMETER_FLAG,
                                                                     .offset = load->offset,
                                                                     .size = load->size});
        }
}

static void add_contract(struct prover *prover, const struct step *step)
{
    const struct contract *contract = step->contract;
    prover->step = step;
    prover->place = step->instruction->place;
    if (contract->kind == CONTRACT_OBJECT || contract->kind == CONTRACT_CONDITION)
        return;
    if (prover->cell_size && prover->cell_size != contract->size)
        explain_failure(prover, SHAPE_UNSUPPORTED, NULL, 0,
                        "its contracts are about more than one type of cell");
    prover->cell_size = contract->size;
    if (!contract->shape)
        return;
    const struct field *fields[LIBRARY_MOST_PARAMETERS];
    for (uint32_t i = 0; i < contract->shape->group->parameter_count; i++)
        fields[i] = vocabulary_field(&prover->vocabulary, contract->fields[i]);
    prover->contracts[step->number].meaning =
        vocabulary_contract(&prover->vocabulary, contract->shape, fields);
}

/* A proof must not rest on an assumption that nothing satisfies, nor pass over leaks. */
static void check_completeness(struct prover *prover)
{
    VECTOR_EACH (step, &prover->program->contracts) {
        const struct contract_state *state = &prover->contracts[(*step)->number];
        prover->step = *step;
        prover->place = (*step)->instruction->place;
        if (state->is_reached && !state->is_passed)
            explain_failure(prover, SHAPE_UNSUPPORTED, NULL, 0,
                            "the assumption about '%s' contradicts what is known here",
                            (*step)->contract->text);
    }
    if (prover->has_unjudged_leaks)
        explain_failure(
            prover, SHAPE_UNSUPPORTED, NULL, 0,
            "all else holds, but leaks cannot be judged without a relation that 'keeps'");
}

static void explain_stop(struct prover *prover)
{
    const struct vocabulary *vocabulary = &prover->vocabulary;
    if (vocabulary->error.length)
        explain_failure(prover, SHAPE_OUT_OF_BUDGET, NULL, 0, "%s",
                        text_string(&vocabulary->error));
    else if (vocabulary->pool.is_exhausted)
        explain_failure(prover, SHAPE_OUT_OF_BUDGET, NULL, 0, "its relations are too large");
    else if (prover->logic.planner.work_left < 0)
        explain_failure(prover, SHAPE_OUT_OF_BUDGET, NULL, 0,
                        "%u steps were not enough; 'shape-budget' allows more",
                        prover->request->budget);
    else if (vocabulary->pool.arena.reserved > LOGIC_MOST_BYTES)
        explain_failure(prover, SHAPE_OUT_OF_BUDGET, NULL, 0, "its heaps need more than %d MiB",
                        LOGIC_MOST_BYTES >> 20);
    else if (prover->logic.is_full)
        explain_failure(prover, SHAPE_OUT_OF_BUDGET, NULL, 0,
                        "a heap needs more than %d nodes or %d variables", NODE_LIMIT,
                        HEAP_MOST_BINDINGS);
}

/* What outlasts one attempt. */
struct attempts {
    struct expansion program;
    scheme_vector choices;
    int64_t work_left;
    struct text dump;
    struct shape_result result;
    struct finding finding;
};

/* False if a closure's scheme turned out too strong, so that another attempt is needed. */
static bool attempt(const struct shape_request *request, struct attempts *attempts, bool is_fine)
{
    struct expansion *program = &attempts->program;
    struct prover prover = {.request = request, .program = program};
    struct vocabulary *vocabulary = &prover.vocabulary;
    vocabulary_init(vocabulary, request->library, &program->arena, &attempts->choices);
    prover.heaps.arena = &vocabulary->pool.arena;
    prover.logic = (struct logic){vocabulary, .planner.work_left = attempts->work_left};
    prover.contracts =
        ARENA_ARRAY(prover.heaps.arena, struct contract_state, program->contracts.count);
    VECTOR_EACH (step, &program->contracts)
        add_contract(&prover, *step);
    add_flags(&prover);

    if (!vocabulary->error.length && !prover_has_stopped(&prover)) {
        logic_init(&prover.logic, vocabulary, attempts->work_left);
        if (!prover.logic.blanks[false] || !prover.logic.blanks[true])
            explain_failure(&prover, SHAPE_UNSUPPORTED, NULL, 0,
                            "the rules of the relation file are false of a new cell");
        if (request->dump)
            logic_print(request->dump, &prover.logic);
        fixpoint_solve(&prover, is_fine);
    }
    explain_stop(&prover);
    check_completeness(&prover);

    bool is_final = prover.has_failed || !vocabulary->is_stale;
    attempts->work_left = prover.logic.planner.work_left;
    attempts->result = prover.result;
    attempts->finding = prover.finding;
    table_free(&prover.holder_index);
    logic_free(&prover.logic);
    vocabulary_free(vocabulary);
    return is_final;
}

static void attempt_until_final(const struct shape_request *request, struct attempts *attempts,
                                bool is_fine)
{
    struct shape_request quiet = *request;
    quiet.dump = request->dump ? &attempts->dump : NULL;
    do
        text_free(&attempts->dump);
    while (!attempt(&quiet, attempts, is_fine));
}

/* A refusal may come from joining too eagerly, so it is tried again with part of the budget. */
static void prove(const struct shape_request *request, struct attempts *attempts)
{
    attempt_until_final(request, attempts, false);
    if (attempts->result.verdict != SHAPE_REFUSED)
        return;
    struct shape_result first_result = attempts->result;
    struct finding first_finding = attempts->finding;
    int64_t withheld = attempts->work_left - attempts->work_left / 10;
    attempts->work_left -= withheld;
    attempt_until_final(request, attempts, true);
    attempts->work_left += withheld;
    if (attempts->result.verdict == SHAPE_OUT_OF_BUDGET) {
        attempts->result = first_result;
        attempts->finding = first_finding;
    }
}

struct shape_result shape_prove(const struct shape_request *request,
                                const struct ir_function *function, struct finding *finding)
{
    int64_t work = (int64_t)request->budget * WORK_PER_STEP;
    struct attempts attempts = {.work_left = work};
    if (expansion_build(&attempts.program, request->unit, request->models, request->library,
                        function)) {
        prove(request, &attempts);
    } else {
        struct prover prover = {.request = request, .program = &attempts.program};
        explain_failure(&prover, SHAPE_OUT_OF_BUDGET, NULL, 0,
                        "it is too large with its helpers expanded");
        attempts.result = prover.result;
        attempts.finding = prover.finding;
    }
    if (request->dump)
        text_add(request->dump, text_string(&attempts.dump));
    *finding = attempts.finding;
    attempts.result.function = function;
    attempts.result.steps = (work - attempts.work_left) / WORK_PER_STEP;
    text_free(&attempts.dump);
    expansion_free(&attempts.program);
    return attempts.result;
}
